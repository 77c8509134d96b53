import time

from tests.drills.wire import limit_order
from tests.process import Gateway
from tests.runtime.support import eventually, logged_on

GRACE_S = 2
SETTINGS = {
    "clients.A.cancel_on_disconnect": "all",
    "clients.B.cancel_on_disconnect": "all",
    "fix.reconnect_grace_s": GRACE_S,
}


def test_sigterm_logs_out_reads_on_and_keeps_orders_for_the_grace_period(tmp_path):
    with Gateway(tmp_path, SETTINGS) as gateway:
        with logged_on(gateway, "A") as polite, logged_on(gateway, "B") as silent:
            polite.ask("D", limit_order("early", "buy", 1, "1"))
            silent.ask("D", limit_order("left", "buy", 1, "1"))
            signalled = time.monotonic()
            gateway.process.terminate()
            assert (polite.read()[35], silent.read()[35]) == ("5", "5")
            assert polite.ask("D", limit_order("late", "buy", 1, "1"))[150] == "0"
            polite.send("5", {})
            assert polite.read_to_end() == []
            assert gateway.process.poll() is None
            assert silent.read_to_end() == []
            assert time.monotonic() - signalled >= 2
        assert gateway.process.wait(30) == 0

        gateway.start()
        with logged_on(gateway, "A", polite.next_out) as polite:
            assert gateway.metric("curbgate_live_orders") == 3
            eventually(lambda: gateway.metric("curbgate_live_orders") == 2)
            assert [polite.ask("H", {11: name})[39] for name in ("early", "late")] == ["0", "0"]
        with logged_on(gateway, "B", silent.next_out) as silent:
            cancel = silent.ask("2", {7: 4, 16: 4})
    assert (cancel[11], cancel[150]) == ("left", "4") and "grace period" in cancel[58]
