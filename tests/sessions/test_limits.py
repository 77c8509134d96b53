"""Limits of the engine at their exact edges."""

from tests.sessions.rig import Rig, order


def test_logon_time():
    rig = Rig()
    peer = rig.connect()
    rig.wait(9.999)
    assert peer.link.reason is None
    rig.wait(0.001)
    peer.expect_close("logon_timeout")


def test_queued_messages():
    rig = Rig(max_queued_messages=2)
    peer = rig.log_on()
    for seq in (3, 4, 5, 2):
        peer.send("D", seq, order(seq))
    assert rig.app.orders == ["2", "3", "4"]


def test_backlog():
    def reason_when_unread(spare_bytes):
        sample = Rig()
        peer = sample.log_on()
        sample.report("x" * 200)
        rig = Rig(max_backlog_bytes=len(peer.read_bytes()) + spare_bytes)
        peer = rig.log_on()
        rig.report("x" * 200)
        rig.wait(0)
        rig.wait(5)
        return peer.link.reason

    assert (reason_when_unread(0), reason_when_unread(-1)) == (None, "slow_consumer")
