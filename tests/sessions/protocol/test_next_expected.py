"""NextExpectedMsgSeqNum(789), in both roles."""

from dataclasses import replace

import pytest

from tests.sessions.dialing import ANSWER, DialRig, firm_config
from tests.sessions.rig import LOGON, Rig, order


@pytest.fixture
def away(rig, peer):
    """The firm has read our Logon, 1, and missed reports 2 and 3. Its own next number is 2."""
    peer.drop()
    rig.report("a", "b")
    return rig


def log_on(rig, seq, fields):
    peer = rig.connect()
    peer.send("A", seq, LOGON + fields)
    return peer


def test_what_was_missed_is_resent_and_our_logon_is_gap_filled(away):
    rig = away.restart()
    peer = log_on(rig, 2, "789=2|")
    rig.report("live")
    peer.expect("35=A|34=4|789=3", "34=2|11=a|43=Y", "34=3|11=b|43=Y", "35=4|34=4|36=5|123=Y", "34=5|43=")
    peer.send("A", 1, LOGON + "141=Y|")
    peer.expect("35=A|34=1|789=")  # they count as written, so no reset carries them over


def test_nothing_is_resent_to_a_peer_that_has_it_all(away):
    log_on(away, 2, "789=4|").expect("35=A|34=4|789=3")


def test_a_logon_without_it_is_answered_without_it(away):
    log_on(away, 3, "").expect("35=A|34=4|789=", "35=2|7=2")


def test_a_number_too_high_gets_a_logout_and_loses_nothing(away):
    (logout,) = log_on(away, 2, "789=5|").expect_close("next_expected_too_high", "35=5|34=4")
    assert logout[58] == "NextExpectedMsgSeqNum(789) too high, expecting at most 4 but received 5"
    log_on(away, 2, "789=3|").expect("35=A|34=5", "11=b", "35=4|34=4|36=6")


def test_an_unreadable_number_is_named(away):
    (logout,) = log_on(away, 2, "789=x|").expect_close("invalid_logon", "35=5")
    assert "789" in logout[58]


@pytest.mark.parametrize("value", ["0", "-1", "x"])
def test_what_is_no_number_and_passes_the_dictionary_is_ignored(away, value):
    config = away.session.config
    away.engine.reconfigure_session(replace(config, lenient=True))
    log_on(away, 2, f"789={value}|").expect("35=A|34=4|789=")


@pytest.mark.parametrize("fields", ["141=Y|789=1|", "141=Y|789=2|", "789=1|"])
def test_a_reset_carries_reports_over_once(away, fields):
    away.app.new_day = True
    log_on(away, 1, fields).expect("35=A|34=1|789=2", "34=2|11=a|97=Y|43=", "34=3|11=b|97=Y|43=")


@pytest.mark.parametrize("fields", ["141=Y|789=3|", "789=2|"])
def test_a_reset_that_expects_an_old_number_is_not_made(away, fields):
    away.app.new_day = True
    log_on(away, 1, fields).expect_close("next_expected_too_high", "35=5|34=4")
    assert (away.history.counters["FIRM"].epoch, away.session.next_in) == (0, 2)
    log_on(away, 1, "789=1|").expect("35=A|34=1", "11=a", "11=b")


def test_reports_that_were_carried_over_and_missed_again_are_resent(away):
    log_on(away, 1, "141=Y|789=1|").drop()
    log_on(away, 2, "789=1|").expect(
        "35=A|34=4", "35=4|34=1|36=2", "11=a|43=Y|97=Y", "11=b|43=Y|97=Y", "35=4|34=4|36=5"
    )


def test_a_resend_request_as_well_gets_duplicates_under_the_same_numbers(away):
    peer = log_on(away, 2, "789=3|")
    peer.send("2", 3, "7=3|16=0|")
    peer.expect("35=A", *["34=3|11=b|43=Y", "35=4|34=4|36=5"] * 2)


def test_with_gaps_on_both_sides_neither_asks(away):
    peer = log_on(away, 3, "789=3|")
    peer.send_again("D", 2, order("stored"))
    peer.send_again("4", 3, "36=4|123=Y|")
    peer.send("D", 4, order("live"))
    away.wait(3)
    away.wait(3)
    peer.expect("35=A|789=2", "11=b", "35=4|36=5", "11=stored", "11=live")


def test_a_peer_that_does_not_act_on_ours_is_soon_asked_once(away):
    peer = log_on(away, 3, "789=4|")
    peer.send("D", 4, order("held"))
    away.wait(1)
    peer.expect("35=A|789=2")
    away.wait(1)
    peer.expect("35=2|7=2|16=0")
    away.wait(10)
    peer.expect()


def test_a_fix_42_answer_has_none_and_asks_for_its_own_gap():
    rig = Rig(version="42")
    rig.engine.reconfigure_session(replace(rig.session.config, lenient=True))  # stock 4.2 has no 789
    rig.report("a")
    log_on(rig, 2, "789=1|").expect("35=A|34=2|789=", "34=1|11=a", "35=4|34=2|36=3", "35=2|34=3|7=1")


@pytest.mark.parametrize(
    ("seq", "fields", "answer", "reason"),
    [
        (1, "141=Y|789=1|", "35=A|34=1|789=2", None),
        (1, "141=Y|789=9|", "35=5|34=2", "next_expected_too_high"),
        (2, "789=1|", "35=5|34=2", "invalid_logon"),
    ],
)
def test_a_second_logon_on_a_live_link(peer, seq, fields, answer, reason):
    peer.send("A", seq, LOGON + fields)
    peer.expect(answer)
    assert peer.link.reason == reason


@pytest.fixture
def dialer():
    """Our initiator has stored orders 3 and 4, so its next Logon is 5. The venue's next number is 3."""
    rig = DialRig(config=firm_config(lenient=True))
    rig.recover().drop()
    rig.order("a")
    rig.order("b")
    return rig


def test_an_initiator_resends_what_the_answer_lacks_and_asks_for_its_own_gap(dialer):
    venue = dialer.dial()
    venue.send("A", 4, ANSWER + "789=3|")
    venue.expect(
        "35=A|34=5|789=", "35=4|34=2|36=3", "34=3|11=a|43=Y", "34=4|11=b|43=Y", "35=4|34=5|36=6", "35=2|7=3"
    )


def test_an_initiator_sends_what_it_stored_while_it_waited(dialer):
    venue = dialer.dial()
    dialer.order("c")
    venue.send("A", 3, ANSWER + "789=6|")
    *_, test = venue.expect("35=A|34=5", "34=6|11=c|43=Y", "35=1|34=7")
    venue.send("0", 4, f"112={test[112]}|")
    assert dialer.app.events[-1] == "recovered"


def test_an_initiator_follows_a_reset_and_resends_nothing(dialer):
    venue = dialer.dial()
    venue.send("A", 1, ANSWER + "141=Y|789=1|")
    venue.expect("35=A|34=5", "35=A|34=1|141=Y|789=", "35=1|34=2")


@pytest.mark.parametrize(
    ("kind", "body", "reason", "logout"),
    [("A", ANSWER, "next_expected_too_high", ["35=5"]), ("5", "", "numbers_refused", [])],
)
def test_an_initiator_does_not_count_up_to_a_number_too_high(dialer, kind, body, reason, logout):
    venue = dialer.dial()
    dialer.order("c")  # number 6, which the venue cannot have
    venue.send(kind, 3, body + "789=7|")
    venue.expect_close(reason, "35=A", *logout)
    dialer.dial().expect_close("numbers_refused")
    assert "(789)" in dialer.app.failures[-1]


def test_a_refusal_that_only_counts_our_logon_is_retried(dialer):
    dialer.dial().send("5", 3, "58=closed|789=6|")
    dialer.dial().expect("35=A|34=6")
