import asyncio
import signal

import trustme

from gateway.client import Client
from tests.cli.commands import curbgate, error_line
from tests.market.markets import series
from tests.process import PASSWORD, TOKEN, Gateway

NEW = "XYZ221118C60"


async def hang_up(gateway, event):
    gateway.process.send_signal(signal.SIGHUP)
    for _ in range(1000):
        if lines := gateway.events(event):
            return lines[-1]
        await asyncio.sleep(0.02)
    raise AssertionError(f"no {event!r} in the log:\n{gateway.log}")


async def test_sighup_and_the_command_reload_a_real_gateway(tmp_path):
    authority, ca, pem = trustme.CA(), tmp_path / "ca.pem", tmp_path / "server.pem"
    authority.cert_pem.write_to_path(ca)
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pem)
    with Gateway(tmp_path, {"http.tls.certificate": pem.name, "http.tls.key": pem.name}) as gateway:
        fix, sound = f"127.0.0.1:{gateway.fix_port}", gateway.config.read_text()
        api = ("--address", f"127.0.0.1:{gateway.http_port}", "--token", TOKEN, "--ca", ca)
        async with Client("A", PASSWORD, address=fix) as a:
            gateway.config.write_text(f"{sound}journal.sync = false\n")
            cause = "journal.sync: cannot change without a restart"
            assert (await hang_up(gateway, "reload refused"))["cause"] == cause
            assert cause in error_line(await asyncio.to_thread(curbgate, "reload", *api))

            gateway.config.write_text(
                f'{sound}clients.D = {{password = "hunter2", drop_copy = "all", efids = ["AAAA"]}}\n'
            )
            with (tmp_path / "series.txt").open("a") as file:
                file.write(f"{series(NEW).osi}\n")
            assert (await hang_up(gateway, "reloaded"))["changes"] == ["client D added", "1 series added"]
            async with Client("D", "hunter2", address=fix) as reader:
                accepted = await a.order("buy", 1, NEW, "1.00")
                assert (accepted[150], (await reader.next_report())[17]) == ("0", accepted[17])
                assert (await reader.order("sell", 1, NEW, "1.00")).reason == "drop_copy_only"

        assert (await asyncio.to_thread(curbgate, "reload", *api)).stdout == "nothing changed\n"
        assert "session rth" in (await asyncio.to_thread(curbgate, "clock", *api)).stdout
        assert gateway.stop() == 0
    assert "hunter2" not in gateway.log
