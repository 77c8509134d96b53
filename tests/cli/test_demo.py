import os
import shlex

import pytest

from gateway.cli import defaults
from gateway.cli.demo.sample import SampleMarket
from gateway.client import network
from gateway.model.series import parse_series
from tests.checkout import ROOT
from tests.cli.commands import curbgate, demo, error_line
from tests.process import CURBGATE


@pytest.mark.parametrize(
    ("arguments", "session"),
    [((), "RTH"), (("--at", "2026-12-20T21:00"), "GTH"), (("--at", "2025-04-19"), "RTH")],
)
def test_the_suggested_commands_work_and_nothing_is_left_behind(tmp_path, arguments, session):
    with demo(*arguments, env=os.environ | {"TMPDIR": str(tmp_path)}) as commands:
        results = [curbgate(*shlex.split(line)[1:]) for line in commands]
        assert list(tmp_path.iterdir())
    assert {shlex.split(line)[0] for line in commands} == {CURBGATE}
    rests, trades, refused, clock = results[-4:]
    assert [result.returncode for result in results[-4:]] == [0, 0, 1, 0]
    assert rests.stdout.startswith("accepted\n")
    assert f"filled  4 at 1.50 in {session}" in trades.stdout
    assert refused.stdout.startswith("Reports on earlier orders:\npartly filled  4 at 1.50")
    assert "refused  Z: zero_price_spread" in refused.stdout
    assert "session curb" in clock.stdout
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("at", ["curb", "2000-01-03T10:00", "2022-03-20", "2026-05-29", "2099-09-01"])
def test_the_example_series_are_listed_on_any_date(at):
    sample = SampleMarket(at)
    with sample.configuration(0, 0, 0) as config:
        listed = config.series.files[0].read_text().splitlines()
    assert {parse_series(call).osi for call in sample.example_calls} <= set(listed)


def test_the_readme_names_the_demos_series_and_the_defaults_agree():
    readme = (ROOT / "README.md").read_text()
    assert all(call in readme for call in SampleMarket(defaults.START).example_calls)
    assert (defaults.FIX_ADDRESS, defaults.HTTP_ADDRESS) == (
        network.DEFAULT_FIX_ADDRESS,
        network.DEFAULT_HTTP_ADDRESS,
    )


def test_a_time_that_cannot_be_read():
    assert "'teatime' is not a time" in error_line(curbgate("demo", "--at", "teatime"), 2)
