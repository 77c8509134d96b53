"""A logged-on link: batches, faults, timers, back-pressure and endings."""

import msgspec
import pytest

from sessions import Counters, DisconnectReason
from tests.sessions.rig import LOGON, Rig, frame, order


def test_nothing_reaches_a_link_before_its_batch_is_released(rig, peer):
    sealed = []
    for data in (peer.frame("D", 2, order("a")), peer.frame("2", 3, "7=2|16=2|"), peer.frame("5", 4)):
        rig.engine.receive(peer.link, data)
        sealed.append(rig.engine.seal())
    with pytest.raises(ValueError, match="in the order"):
        rig.engine.release(sealed[1])
    for batch, expected in zip(sealed, ["35=8|43=", "35=8|43=Y", "35=5"], strict=True):
        peer.expect()
        assert not peer.link.finished
        rig.history.store(batch)
        assert rig.engine.release(batch) == [peer.link]
        peer.expect(expected)
    peer.expect_close("peer_logout")


def test_a_message_and_its_counter_are_in_one_batch(rig, peer):
    data = peer.frame("D", 2, order("a"))
    peer.send_bytes(data)
    batch = rig.batches[-1]
    (traffic,) = batch.traffic
    assert (traffic.inbound, traffic.first_seq, traffic.outbound) == ([data], 2, [peer.read_bytes()])
    stored = msgspec.msgpack.decode(msgspec.msgpack.encode(batch.counters), type=dict[str, Counters])
    assert stored == {"FIRM": Counters(0, 3, 3, ((2, 2),))}


def test_non_ascii_text_is_echoed_as_sent(peer):
    cl_ord_id = "caf\xe9 \u20ac".encode()
    peer.send("D", 2, order(cl_ord_id.decode("latin-1")))
    peer.expect(f"35=8|11={cl_ord_id.decode('latin-1')}")


@pytest.mark.parametrize(("version", "reason"), [("42", ""), ("44", "13")])
def test_a_malformed_order_is_rejected_back_along_its_route(version, reason):
    rig = Rig(version=version)
    peer = rig.connect()
    peer.send("A", 1, "98=0|108=30|95=7|96=hunter2|")
    peer.send("D", 2, f"115=EFID|{order('a')}54=2|")
    peer.expect("35=A", f"35=3|45=2|371=54|372=D|373={reason}|128=EFID|58=Side(54) appears more than once")
    assert (rig.app.orders, rig.session.next_in, rig.app.rejects[0][1].tag) == ([], 3, 54)


def test_a_duplicate_is_ignored_only_if_it_says_so(rig, peer):
    peer.send("D", 2, order("a"))
    peer.send_again("D", 2, order("a"))
    peer.send("D", 2, f"43=Y|{order('a')}")
    peer.send("D", 2, order("a"))
    peer.expect_close("sequence_too_low", "35=8", "35=3|371=122", "35=5")
    assert rig.app.orders == ["a"]


@pytest.mark.parametrize(
    ("header", "begin", "answers", "reason"),
    [
        ("34=2|49=OTHER|52=20221012-14:00:00", "FIX.4.4", ["35=3|373=9", "35=5"], "wrong_comp_id"),
        ("34=2|49=FIRM|52=20221012-13:57:59", "FIX.4.4", ["35=3|373=10", "35=5"], "bad_sending_time"),
        ("34=2|49=FIRM|52=20221012-14:00:00", "FIX.4.2", ["35=5"], "wrong_begin_string"),
        ("49=FIRM|52=20221012-14:00:00", "FIX.4.4", ["35=5"], "sequence_missing"),
    ],
)
def test_a_bad_header_ends_the_session(rig, peer, header, begin, answers, reason):
    peer.send_bytes(frame(f"35=D|{header}|56=VENUE|{order('a')}", begin))
    rig.wait(2)
    peer.expect_close(reason, *answers)
    assert (rig.app.orders, rig.app.logouts) == ([], [reason])


@pytest.mark.parametrize(
    ("data", "reason"),
    [(b"8=FIX.4.4\x019=99999999\x01", "message_too_large"), (b"8=FIX.4.4\x019=-1\x01", "bad_body_length"),
     (b"x" * 70_000, "garbage")],
    ids=["huge", "negative", "garbage"],
)  # fmt: skip
def test_an_unframeable_stream_ends_that_connection_alone(rig, peer, data, reason):
    other = rig.log_on("OTHER")
    peer.send_bytes(peer.frame("D", 2, order("before")) + data)
    peer.expect_close(reason, "11=before", "35=5")
    other.send("D", 2, order("a"))
    other.expect("35=8")


def test_a_quiet_link_gets_heartbeats_then_a_test_request(rig, peer):
    for seconds, expected in [(29.9, []), (0.1, ["35=0"]), (5.9, []), (0.1, ["35=1"]), (35.9, [])]:
        rig.wait(seconds)
        peer.expect(*expected)
    rig.wait(0.1)
    peer.expect_close("heartbeat_timeout")


@pytest.mark.parametrize("jump_s", [-3600, 3600])
def test_the_wall_clock_jumps(rig, peer, jump_s):
    rig.wait(jump_s)
    peer.send("0", 2)
    peer.read_bytes()
    rig.wait(30)
    peer.expect("35=0")


def test_input_and_timers_end_with_their_socket(rig, peer):
    peer.send("D", 3, order("held"))
    late = peer.frame("D", 2, order("late"))
    peer.send_bytes(late[:30])
    rig.session.logout("bye")
    peer.drop()
    fresh = rig.log_on(seq=2)
    peer.send_bytes(late[30:])
    peer.drop()
    rig.wait(11)
    fresh.send("D", 3, order("fresh"))
    fresh.expect("11=fresh")
    assert (rig.app.orders, rig.app.logouts, rig.engine.links) == (
        ["fresh"],
        ["connection_lost"],
        [fresh.link],
    )


def test_after_our_logout_we_keep_reading_until_the_reply(rig, peer):
    rig.session.logout("end of day")
    peer.send("D", 2, order("in flight"))
    peer.expect("35=5|58=end of day", "11=in flight")
    peer.send("5", 3)
    peer.expect_close("logout")
    assert rig.history.counters["FIRM"].unwritten == ((3, 3),)  # it may have stopped reading at our Logout


def test_a_logout_goes_unanswered(rig, peer):
    rig.engine.shut_down("bye")
    rig.wait(1.9)
    assert rig.session.logged_on
    rig.wait(0.1)
    peer.expect_close("shutdown", "35=5")


def test_a_disconnect_from_on_message_stops_the_rest_of_the_read(rig, peer):
    rig.app.on_message = lambda session, message: session.disconnect(DisconnectReason.OPERATOR)
    peer.send_bytes(peer.frame("D", 2, order("a")) + peer.frame("D", 3, order("b")))
    peer.expect_close("operator")
    assert rig.session.next_in == 3


def test_what_on_logout_sends_waits_for_the_next_logon(rig, peer):
    rig.app.on_logout = lambda session, reason: session.send("8", "11=cancelled\x01")
    peer.send("5", 2)
    peer.expect_close("peer_logout", "35=5")
    peer = rig.connect()
    peer.send("A", 1, f"{LOGON}141=Y|")
    peer.expect("35=A", "11=cancelled|97=Y")


def test_a_client_stops_reading():
    rig = Rig(max_backlog_bytes=1000)
    peer = rig.log_on()
    rig.report("under the limit")
    rig.wait(10)
    rig.wait(10)
    rig.report(*range(20))
    rig.wait(4.9)
    assert rig.session.logged_on
    rig.wait(0.1)
    peer.expect_close("slow_consumer")
    peer = rig.log_on(seq=2)
    peer.send("2", 3, "7=2|16=0|")
    peer.expect("11=under the limit", *(f"11={cl_ord_id}" for cl_ord_id in range(20)), "35=4")


def test_a_burst_over_the_backlog_limit_reaches_a_client_that_reads():
    rig = Rig(max_backlog_bytes=1000)
    peer = rig.log_on()
    received = b""
    for burst in (1000, 1, 300, 0, 0, 0):
        rig.report(*range(burst))
        received += peer.link.pull()
        rig.wait(4)
    sent = [sent for batch in rig.batches for traffic in batch.traffic for sent in traffic.outbound]
    assert received + peer.read_bytes() == b"".join(sent[1:])
    assert rig.session.logged_on


def test_a_closed_link_whose_output_is_never_read_is_dropped(rig, peer):
    peer.send("5", 2)
    rig.wait(1)
    rig.wait(5)
    assert (rig.engine.links, rig.app.disconnects) == ([], [("peer_logout", "")])
