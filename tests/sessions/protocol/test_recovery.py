"""Gaps in either direction."""

import pytest

from sessions import MemoryHistory
from tests.sessions.rig import LOGON, Rig, decode, order, soh


def test_both_sides_recover_at_once(rig, peer):
    rig.report("x")
    peer.expect("34=2")
    peer.send("2", 4, "7=2|16=0|")
    peer.expect("35=8|34=2|43=Y", "35=2|34=3|7=2|16=0")
    peer.send("D", 5, order("c"))
    peer.expect()
    peer.send_again("D", 2, order("a"))
    peer.send_again("D", 3, order("b"))
    peer.send_again("4", 4, "123=Y|36=5|")
    peer.send_again("D", 5, order("c"))
    peer.expect("34=4|11=a", "34=5|11=b", "34=6|11=c")
    assert (rig.app.gaps, rig.session.next_in) == (1, 6)


def test_replay_and_gap_fill_cover_the_range_once_with_no_new_number(rig, peer):
    peer.send("1", 2, "112=x|")
    rig.report("a", "b")
    peer.send("0", 3, "9999=x|")
    peer.send("1", 4, "112=x|")
    peer.read_bytes()
    peer.send("2", 5, "7=1|16=999999|")
    peer.expect("35=4|34=1|36=3|123=Y|43=Y", "34=3|11=a", "34=4|11=b", "35=3|34=5|43=Y", "35=4|34=6|36=7")
    peer.send("2", 6, "7=2|16=3|")
    peer.expect("35=4|34=2|36=3", "34=3|11=a")
    assert rig.session.next_out == 7


def test_numbers_the_history_lacks_are_gap_filled(rig, peer):
    rig.report("expired", "expired")
    history = MemoryHistory()
    history.counters = rig.history.counters
    rig = Rig(history)
    rig.report("kept")
    peer = rig.log_on(seq=2)
    peer.send("2", 3, "7=2|16=4|")
    peer.expect("35=4|34=2|36=4", "34=4|11=kept")


def test_a_spreads_report_is_replayed_unchanged(rig, peer):
    body = soh("11=caf\xe9|555=2|654=b|600=Y|624=2|654=a|600=X|624=1|354=8|355=|10=000||")
    rig.session.send("8", body, soh("128=EFID|"))
    rig.commit()
    (first,) = decode(peer.read_bytes())
    rig.wait(5)
    peer.send("2", 2, "7=2|16=2|")
    (again,) = decode(peer.read_bytes())
    assert [f for f in again if f[0] not in (9, 10, 43, 52, 122)] == [
        f for f in first if f[0] not in (9, 10, 52)
    ]
    assert [dict(again)[tag] for tag in (43, 122, 52)] == ["Y", dict(first)[52], "20221012-14:00:05.000"]


def test_a_fill_while_the_client_is_away(rig, peer):
    peer.drop()
    rig.report("fill")
    peer = rig.restart().connect()
    peer.send("A", 2, LOGON)
    peer.expect("35=A|34=3")
    peer.send("2", 3, "7=2|16=0|")
    peer.expect("35=8|34=2|43=Y|11=fill", "35=4|34=3|36=4")


@pytest.mark.parametrize("limit", [{"max_queued_messages": 3}, {"max_queued_bytes": 400}])
def test_live_traffic_piles_up_behind_a_gap(limit):
    rig = Rig(**limit)
    peer = rig.log_on()
    for seq in range(3, 10):
        peer.send("D", seq, order(seq))
    peer.expect("35=2|7=2")
    peer.send_again("D", 2, order(2))
    assert rig.app.orders == ["2", "3", "4", "5"]
    for seq in range(3, 10):
        peer.send_again("D", seq, order(seq))
    assert (rig.app.orders, rig.app.gaps) == ([str(seq) for seq in range(2, 10)], 1)


def test_messages_beyond_a_gap_prove_the_peer_alive_and_a_stuck_gap_is_asked_again(rig, peer):
    for seq in range(3, 7):
        peer.send("0", seq)
        rig.wait(25)
    peer.expect("35=2|7=2", "35=0", "35=2|7=2")
    assert rig.session.logged_on


def test_a_logon_past_a_gap_is_answered_first(rig):
    peer = rig.connect()
    peer.send("A", 3, LOGON)
    peer.send("D", 4, order("a"))
    peer.expect("35=A", "35=2|7=1|16=0")
    peer.send_again("4", 1, "123=Y|36=3|")
    peer.expect("35=8|11=a")


def test_a_gap_fill_passes_over_held_messages(rig, peer):
    peer.send("D", 3, order("withdrawn"))
    peer.send("D", 5, order("kept"))
    peer.send_again("4", 2, "123=Y|36=5|")
    assert rig.app.orders == ["kept"]


def test_a_sequence_reset_only_moves_forward(rig, peer):
    peer.send("4", 0, f"36={10**17}|")
    peer.send("4", 0, "36=5|")
    peer.expect("35=3|373=5")
    assert rig.session.next_in == 10**17


@pytest.mark.parametrize(("body", "tag"), [("7=0|16=0|", 7), ("7=9|16=0|", 7), ("7=2|16=1|", 16)])
def test_an_impossible_resend_request_is_rejected(rig, peer, body, tag):
    rig.report("a")
    peer.send("2", 2, body)
    peer.expect("35=8", f"35=3|45=2|371={tag}")
    assert rig.session.next_in == 3


def test_a_resend_of_a_million_messages_is_streamed_while_others_trade():
    class Huge(MemoryHistory):
        reads = 0

        def sent(self, session, epoch, first, last):
            ((_, report),) = super().sent(session, epoch, 1, 1)
            for seq in range(first, last + 1):
                self.reads += 1
                yield seq, report

    rig = Rig(Huge())
    rig.report("old")
    rig.session.restore(rig.history.counters["FIRM"]._replace(next_out=1_000_001))
    peer, other = rig.log_on(), rig.log_on("OTHER")
    peer.send("2", 2, "7=1|16=0|")
    rig.report("live")
    assert rig.history.reads == 0
    numbers = []
    for seq in (2, 3):
        numbers += [int(dict(message)[34]) for message in decode(peer.link.pull())]
        other.send("D", seq, order("a"))
        other.expect("35=8")
    assert numbers == list(range(1, 513))
    assert rig.history.reads == 512


def test_live_output_queues_behind_a_replay(rig, peer):
    for _ in range(600):
        rig.session.send("0", "")
    rig.report("old")
    peer.read_bytes()
    peer.send_bytes(peer.frame("2", 2, "7=1|16=0|") + peer.frame("D", 3, order("live")))
    peer.expect("35=4|34=1|36=602", "34=602|11=old", "34=603|11=live|43=")


def test_resend_requests_pile_up():
    peer = Rig(max_queued_resends=2).log_on()
    for seq in (2, 3, 4):
        peer.send("2", seq, "7=1|16=0|")
        peer.expect("35=4")
    peer.send_bytes(b"".join(peer.frame("2", seq, "7=1|16=0|") for seq in (5, 6, 7)))
    peer.expect_close("too_many_resends")
