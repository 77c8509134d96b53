from tests.drills.firm import Firm
from tests.drills.wire import Wire, limit_order, logon
from tests.process import PASSWORD, Gateway
from tests.runtime.support import eventually, logged_on

# Each refused cancel echoes the long OrigClOrdID, so few are needed to pass the 8 MiB backlog.
LONG_NAME = "X" * 30_000
ORDERS = 400


def test_a_client_that_stops_reading_is_cut_off_and_recovers_while_another_trades(tmp_path):
    answered = []
    deaf = Firm("A", lambda report: answered.append(report[11]))
    names = [f"o{number}" for number in range(ORDERS)]
    with Gateway(tmp_path) as gateway, logged_on(gateway, "B") as other:

        def trade():
            assert other.ask("D", limit_order(f"b{other.next_out}", "buy", 1, "1"))[150] == "0"

        def cut_off():
            trade()
            return gateway.metric("curbgate_disconnects_total", reason="slow_consumer") == 1

        deaf.connect(gateway.fix_port)
        deaf.send([("F", {11: name, 41: LONG_NAME}) for name in names])
        eventually(cut_off)
        eventually(lambda: gateway.events("disconnect"))
        assert [(e["client"], e["reason"]) for e in gateway.events("disconnect")] == [("A", "slow_consumer")]
        deaf.disconnect()
        deaf.connect(gateway.fix_port)
        trade()
        deaf.catch_up()
        deaf.disconnect()
    assert answered == names


def test_no_password_reaches_the_log_or_the_journal(tmp_path):
    wrong = "mistyped-password"
    attempts = [
        ("A", logon(wrong)),
        ("B", {98: 0, 108: 30, 95: len(wrong), 96: wrong}),
        ("C", {98: 0, 108: f"30554={wrong}"}),
        ("STRANGER", logon(wrong)),
    ]
    with Gateway(tmp_path, {"log.level": "debug"}) as gateway:
        with logged_on(gateway, "A") as wire:
            wire.send("A", logon(wrong) | {141: "Y"})
            wire.read_to_end()
        for name, fields in attempts:
            with Wire(gateway.fix_port, name) as wire:
                wire.send("A", fields)
                assert "A" not in [message[35] for message in wire.read_to_end()]
        assert gateway.stop() == 0
    assert len(gateway.events("disconnect")) == 1 + len(attempts)
    kept = gateway.log.encode() + b"".join(path.read_bytes() for path in gateway.data_dir.iterdir())
    assert b"554=***" in kept and b"bad_password" in kept
    assert wrong.encode() not in kept and PASSWORD.encode() not in kept
