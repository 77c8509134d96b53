"""The scripts that go into the image, against real processes and with no Docker."""

import random
import subprocess
import sys

import pytest

from deploy.clocks import move_together
from deploy.requirements import requirements
from deploy.traffic import MISTAKES, play_round
from gateway.client import Client, Operator
from tests.checkout import ROOT
from tests.process import PASSWORD, TOKEN, Gateway


def health_check(port):
    environment = {"CURBGATE_HEALTH_URL": f"http://127.0.0.1:{port}/readyz"}
    command = [sys.executable, "-IS", ROOT / "deploy/healthcheck.py"]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def test_extras_add_to_what_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    added = set(requirements("run", "bench, dev")) - set(requirements("run"))
    assert "pytest" in added and any(name.startswith("matplotlib") for name in added)
    with pytest.raises(SystemExit, match="EXTRAS names 'bnech'"):
        requirements("run", "bnech")


def test_the_health_check_follows_readiness(tmp_path):
    with Gateway(tmp_path) as gateway:
        assert health_check(gateway.http_port).returncode == 0
        gateway.stop()
        refused = health_check(gateway.http_port)
        assert refused.returncode == 1 and "refused" in refused.stderr

        own_port = f"127.0.0.1:{gateway.fix_port}"  # where no book answers
        gateway.settings |= {"book.address": own_port, "book.comp_id": "BOOK", "book.sender_comp_id": "US"}
        gateway.start()
        unready = health_check(gateway.http_port)
        assert unready.returncode == 1 and "not ready" in unready.stderr


async def test_clocks_meet_when_the_gateway_was_moved_alone(tmp_path):
    with Gateway(tmp_path / "book") as book, Gateway(tmp_path / "gateway") as gateway:
        gateway.move_clock("16:30")
        operators = [Operator(f"127.0.0.1:{each.http_port}", TOKEN) for each in (book, gateway)]
        await move_together(*operators, "rth")
        assert [(await each.status())["time"][:16] for each in operators] == ["2022-10-13T09:30"] * 2


async def test_traffic_trades_errs_and_leaves_nothing_resting_in_any_session(tmp_path):
    with Gateway(tmp_path, {"series.files": [str(ROOT / "config/series.csv")]}) as gateway:
        address = f"127.0.0.1:{gateway.fix_port}"
        async with (
            Client("A", PASSWORD, address=address) as maker,
            Client("B", PASSWORD, address=address) as taker,
        ):
            assert len({(await mistake(taker)).reason for mistake in MISTAKES} - {None}) == len(MISTAKES)
            for time, fills in (("10:01", 2), ("curb", 4), ("18:00", 4), ("20:05", 4), ("gth", 6)):
                gateway.move_clock(time)
                await play_round(maker, taker, random.Random(time))
                assert gateway.metric("curbgate_fills_total") == fills
                assert gateway.api("GET", "/api/status")["live_orders"] == 0
