"""An initiator that starts its day at number 1 without ResetSeqNumFlag(141)."""

import pytest

from tests.sessions.dialing import ANSWER, DialRig, firm_config
from tests.sessions.rig import order

CONFIG = firm_config("42", password=None, flags_reset=False, lenient=True)
TOO_LOW = "58=MsgSeqNum too low|"


@pytest.fixture
def rig():
    """Yesterday left an order unsent, and the next Logon starts a day."""
    rig = DialRig(config=CONFIG)
    rig.recover().drop()
    rig.order("stale")
    rig.app.events.clear()
    rig.app.new_day = True
    return rig


def refuse_as_too_low(rig, seq, reason):
    venue = rig.dial()
    venue.send("5", 7, TOO_LOW)
    venue.expect_close(reason, f"35=A|34={seq}|141=")


def test_the_logon_is_bare_and_a_higher_answer_is_a_gap(rig):
    venue = rig.dial()
    (logon,) = venue.expect("35=A|34=1")
    assert set(logon) == {8, 9, 35, 34, 49, 52, 56, 98, 108, 10}
    venue.send("A", 2, ANSWER)
    venue.send_again("8", 1, order("early"))
    _, test = venue.expect("35=2|7=1", "35=1")
    venue.send("0", 3, f"112={test[112]}|")
    assert rig.app.events == ["reset", "logon", "recovered"]
    assert [fields[11] for fields in rig.app.messages] == ["early"]


def test_an_answer_ends_the_retries_even_if_its_gap_never_closed(rig):
    venue = rig.dial()
    venue.send("A", 5, ANSWER)
    venue.drop()
    rig = DialRig(rig.history, CONFIG)
    assert rig.session.next_in == 1
    rig.dial().expect("35=A|34=3")


def test_each_retry_is_number_one_and_what_waits_is_sent_once(rig):
    venue = rig.dial()
    rig.order("a")
    venue.expect("35=A|34=1")
    rig.wait(10)
    rig.order("b")
    venue = rig.dial()
    venue.send("0", 1)
    venue.expect_close("logon_expected", "35=A|34=1", "35=5")
    assert rig.app.events == ["reset"]
    rig = DialRig(rig.history, CONFIG)
    venue = rig.dial()
    venue.send("A", 1, ANSWER)
    venue.expect("35=A|34=1|141=", "35=1|34=4")
    venue.send("2", 2, "7=2|16=0|")
    venue.expect("34=2|11=a", "34=3|11=b", "35=4|34=4", "35=1")
    assert rig.app.events == ["logon"]


def test_another_new_day_drops_what_waits_and_says_so(rig):
    rig.dial().drop()
    rig.order("a")
    rig.app.new_day = True
    rig.dial().expect("35=A|34=1")
    assert (rig.session.next_out, rig.app.events) == (2, ["reset", "reset"])


def test_a_logon_that_was_counted_though_its_answer_was_lost(rig):
    rig.dial().drop()
    rig.order("a")
    refuse_as_too_low(rig, 1, "logon_refused")
    venue = rig.dial()
    venue.send("A", 3, ANSWER)
    venue.send("2", 4, "7=3|16=3|")
    venue.expect("35=A|34=2", "35=2|7=1", "34=3|11=a")


def test_a_peer_that_is_further_on_needs_the_numbers_set(rig):
    refuse_as_too_low(rig, 1, "logon_refused")
    refuse_as_too_low(rig, 2, "numbers_refused")
    rig.dial().expect_close("numbers_refused")
    rig.session.set_numbers(None, 9)
    rig.dial().expect("35=A|34=9")


def test_while_the_day_stays_new_the_number_never_creeps_and_can_be_set(rig):
    rig.app.starts_new_day = lambda session: True
    for _ in range(2):
        refuse_as_too_low(rig, 1, "logon_refused")
        refuse_as_too_low(rig, 2, "numbers_refused")
    rig.session.set_numbers(7, 9)
    venue = rig.dial()
    venue.send("A", 7, ANSWER)
    venue.expect("35=A|34=9", "35=1")
    venue.drop()
    rig.dial().expect("35=A|34=1")


def test_numbers_set_the_day_before_do_not_outlive_it(rig):
    rig.session.set_numbers(None, 9)
    rig.dial().expect("35=A|34=1")


def test_asking_for_the_whole_day_again_is_not_taken_for_a_retry(rig):
    rig.recover().drop()
    rig.session.set_numbers(1, None)
    rig.dial().expect("35=A|34=3")
