"""The real HTTP application over a rig's core."""

from unittest.mock import patch

from aiohttp.test_utils import TestClient, TestServer

from gateway.api.app import make_app
from gateway.runtime.driver import Driver
from tests.process import TOKEN


async def call(rig, method, path, body=None, *, status=200, reloader=None):
    """One request, whose status is checked. Returns its JSON."""
    driver = Driver(rig.core)
    headers = {"Authorization": f"Bearer {TOKEN}"}
    with patch("time.time_ns", lambda: rig.wall_ns):
        async with TestClient(TestServer(make_app(driver, reloader))) as client:
            reply = await client.request(method, path, json=body, headers=headers)
            assert reply.status == status, await reply.text()
            answer = await reply.json()
    driver.stop_timer()
    rig.batch()
    return answer


async def get(rig, path, *, status=200):
    return await call(rig, "GET", path, status=status)
