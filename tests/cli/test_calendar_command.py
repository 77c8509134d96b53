import re
import tomllib

import pytest

from gateway.cli.offline import calendar
from gateway.errors import GatewayError
from tests.checkout import ROOT
from tests.market.markets import make_market

PAGE = ROOT / "docs/reference/market.md"


def test_the_manual_shows_what_is_printed(capsys):
    calendar("2022-11-24")
    assert f"$ curbgate calendar 2022-11-24\n{capsys.readouterr().out}```" in PAGE.read_text()


def test_the_manuals_examples_load():
    examples = re.findall(r"```toml\n(.*?)```", PAGE.read_text(), re.DOTALL)
    tables = tomllib.loads("\n".join(examples))
    assert tables.keys() >= {"calendar", "classes"}
    assert (
        make_market("2026-10-12T10:00", (), tables.get("classes"), tables.get("calendar")).phase.name == "rth"
    )


def test_a_configured_class(tmp_path, capsys):
    config = tmp_path / "gateway.toml"
    config.write_text(
        '[[calendar.hours]]\nclasses = ["RUT"]\nschedule = "all_sessions"\n'
        '[classes.RUT.roots.RUTW]\nsettlement = "pm"\n'
    )
    calendar("2026-10-14", "rutw", config)
    printed = capsys.readouterr().out
    assert printed.startswith("RUT on Wednesday 2026-10-14")
    assert "16:00  Any RUTW series expiring 2026-10-14 stops trading" in printed
    assert "16:15  Curb begins, with no rotation" in printed


@pytest.mark.parametrize(("day", "message"), [("10/12/22", "not a date such as"), ("9999-12-31", "outside")])
def test_a_bad_date(day, message):
    with pytest.raises(GatewayError, match=message):
        calendar(day)
