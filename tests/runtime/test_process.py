import socket
import subprocess

import pytest

from gateway.client import Client
from gateway.config import load_config
from gateway.runtime import service
from tests.process import CURBGATE, PASSWORD, Gateway


def failure(gateway):
    gateway.write_config()
    done = subprocess.run([CURBGATE, "serve", "--config", gateway.config], capture_output=True, text=True)
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    return line


@pytest.mark.parametrize("key", ["fix.listen", "http.listen"])
def test_a_busy_port_is_one_line(tmp_path, key):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = f"127.0.0.1:{taken.getsockname()[1]}"
        line = failure(Gateway(tmp_path, {key: address}))
    assert line.endswith(f"{key}: cannot listen on {address}: Address already in use")


def test_a_missing_series_file_is_one_line(tmp_path):
    assert "gone.csv" in failure(Gateway(tmp_path, {"series.files": ["gone.csv"]}))


def test_a_second_gateway_on_one_folder_refuses_to_start(tmp_path):
    with Gateway(tmp_path) as first:
        assert "in use by another gateway" in failure(Gateway(tmp_path))
        assert first.request("GET", "/readyz")[0] == 200


async def test_a_running_clock_expires_an_order_with_no_input(tmp_path):
    with Gateway(tmp_path, {"clock.speed": 1}) as gateway:
        async with Client("A", PASSWORD, address=f"127.0.0.1:{gateway.fix_port}") as client:
            await client.order("buy", 1, "XYZ221118C50", "1")
            gateway.move_clock("15:59:59")
            report = await client.next_report()
    assert (report.reason, report[60]) == ("expired", "20221012-20:00:00.000")


async def test_a_kill_loses_no_order_fill_or_time(tmp_path):
    with Gateway(tmp_path) as gateway:
        a, b = (Client(name, PASSWORD, address=f"127.0.0.1:{gateway.fix_port}") for name in "AB")
        async with a:
            await a.order("sell", 5, "XYZ221118C50", "1", cl_ord_id="s")
        async with b:
            await b.order("buy", 2, "XYZ221118C50", "1")
        gateway.move_clock("11:00")
        gateway.kill()
        gateway.start()
        async with a:
            assert [(report[11], report[32]) for report in await a.drain()] == [("s", "2")]
            assert (await a.status("s"))[151] == "3"
        assert gateway.api("GET", "/api/status")["time"] == "2022-10-12T11:00:00-04:00"
        assert gateway.stop() == 0


async def test_it_is_not_ready_until_firms_can_connect(tmp_path, monkeypatch):
    listen_fix, unready = service._listen_fix, []

    async def watched(driver, *rest):
        unready.append(driver.unready)
        return await listen_fix(driver, *rest)

    monkeypatch.setattr(service, "_listen_fix", watched)
    running = await service.Service.start(load_config(Gateway(tmp_path).config))
    unready.append(running.driver.unready)
    await running.stop()
    assert unready == ["starting", ""]
