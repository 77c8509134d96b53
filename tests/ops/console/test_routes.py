"""The console's files, and the routes that it polls."""

import re
import tomllib
from fnmatch import fnmatch
from importlib.resources import files

import pytest
from aiohttp.test_utils import TestClient, TestServer

from gateway.api.app import make_app
from gateway.model.reasons import PRICE_INCREMENT, Refusal
from gateway.runtime.driver import Driver
from tests.api.calls import call, get
from tests.checkout import ROOT

FILES = [file for file in files("gateway.ops.console").iterdir() if file.is_file() and file.suffix != ".py"]
ROUTES = ("day", "overview", "rejects", "classes")


async def test_files_need_no_token_and_data_does(rig):
    async with TestClient(TestServer(make_app(Driver(rig.core)))) as client:
        for path in ("/", *(f"/console/{file.name}" for file in FILES)):
            reply = await client.get(path)
            assert reply.status == 200
            policy = reply.headers["Content-Security-Policy"]
            assert policy.startswith("default-src 'none'") and "unsafe" not in policy
        for name in ("__init__.py", "..%2Fmonitor.py", "missing.js"):
            assert (await client.get(f"/console/{name}")).status == 404
        for name in ROUTES:
            assert (await client.get(f"/api/{name}")).status == 401


def test_every_file_is_packaged_and_none_parses_text_as_html():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    patterns = project["tool"]["setuptools"]["package-data"]["gateway.ops.console"]
    assert FILES
    for file in FILES:
        assert any(fnmatch(file.name, pattern) for pattern in patterns), file.name
        assert not re.search(r"(inner|outer|Adjacent)HTML|document\.write", file.read_text("utf-8")), (
            file.name
        )


@pytest.mark.parametrize(
    ("time", "sessions", "ends"),
    [
        ("2022-10-12T16:30", "queuing gth queuing rth curb closed", "2022-10-12T17:15"),
        ("2022-10-15T12:00", "queuing gth queuing rth curb closed", "2022-10-17T17:15"),
        ("2022-11-24T10:00", "queuing gth closed queuing gth queuing rth closed", "2022-11-25T"),
    ],
)
async def test_the_day_is_whole_and_without_gaps(rig, time, sessions, ends):
    await call(rig, "POST", "/api/clock", {"time": time})
    phases = (await get(rig, "/api/day"))["phases"]
    assert [phase["session"] for phase in phases] == sessions.split()
    assert [phase["starts"] for phase in phases[1:]] == [phase["ends"] for phase in phases[:-1]]
    assert phases[-1]["ends"].startswith(ends)


async def test_classes_are_named_once_whatever_their_roots(rig):
    assert await get(rig, "/api/classes") == {"classes": ["SPX", "XYZ"]}


async def test_counts_outlast_the_latest_rejects_and_long_text_is_cut(rig):
    monitor = rig.core.monitor
    for _ in range(250):
        monitor.refused("A", "a" * 5000, Refusal(PRICE_INCREMENT, "b" * 5000), "SPX", "rth")
    monitor.refused("B", "b1", Refusal(PRICE_INCREMENT, "off tick", relayed=True), "XYZ", "gth", "east")
    answer = await get(rig, "/api/rejects?limit=2")
    assert answer["counts"] == {"price_increment": 251}
    relayed, own = answer["latest"]
    assert (relayed["number"], relayed["book"], relayed["cause"]) == (251, "east", "off tick")
    assert (own["book"], own["cl_ord_id"], own["cause"]) == (None, "a" * 300, "b" * 300)
    await get(rig, "/api/rejects?limit=201", status=400)
