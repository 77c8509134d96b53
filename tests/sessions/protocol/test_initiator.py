"""The initiator's side of a session, as wire transcripts."""

import pytest

from sessions import hash_password
from tests.sessions.dialing import ANSWER, DialRig, Venue, firm_config
from tests.sessions.rig import LOGON, order


@pytest.fixture
def rig():
    return DialRig()


@pytest.fixture
def returning(rig):
    """A second connection, whose Logon, number 3, has been read."""
    rig.recover().drop()
    rig.app.events.clear()
    venue = rig.dial()
    venue.expect("35=A|34=3|141=")
    return venue


@pytest.mark.parametrize(
    ("version", "sent", "stored"),
    [
        ("44", "554=hunter2|96=", b"\x01554=***\x01"),
        ("42", "95=7|96=hunter2|554=", b"\x0195=3\x0196=***\x01"),
    ],
)
def test_the_logon_is_stored_masked_before_it_is_sent(version, sent, stored):
    rig = DialRig(config=firm_config(version, heartbeat_s=7), max_backlog_bytes=1)
    venue = Venue(rig)
    assert not venue.link.has_output
    (traffic,) = rig.commit().traffic
    assert stored in traffic.outbound[0]
    assert b"hunter2" not in traffic.outbound[0]
    assert rig.session.sent_message(1).problem is None
    venue.expect(f"35=A|34=1|108=7|{sent}")


def test_numbers_survive_a_restart_and_a_stored_logon_is_gap_filled(rig):
    rig.dial().drop()
    rig.order("a")
    rig = DialRig(rig.history)
    venue = rig.dial()
    rig.order("b")
    venue.expect("35=A|34=3")  # nothing follows it until it is answered
    venue.send("A", 1, ANSWER)
    (stale,) = venue.expect("35=1|34=5")
    venue.send("2", 2, "7=1|16=0|")
    *_, test = venue.expect("35=4|34=1|36=2", "11=a|43=Y", "35=4|36=4", "11=b|43=Y", "35=4|36=6", "35=1|34=6")
    venue.send("0", 3, f"112={stale[112]}|")
    assert rig.app.events == ["logon"]
    venue.send("0", 4, f"112={test[112]}|")
    assert rig.app.events == ["logon", "recovered"]


def test_a_number_too_high_is_recovered_before_the_round_trip(rig, returning):
    returning.send("A", 4, ANSWER)
    returning.expect("35=2|7=3|16=0")
    returning.send_again("D", 3, order("missed"))
    (test,) = returning.expect("35=1")
    returning.send("0", 6, f"112={test[112]}|")
    returning.expect("35=2|7=5")
    assert rig.app.events == ["logon"]
    returning.send_again("4", 5, "36=7|123=Y|")  # passes over the answer
    (test,) = returning.expect("35=1")
    returning.send("0", 7, f"112={test[112]}|")
    assert rig.app.events == ["logon", "recovered"]
    assert [fields[11] for fields in rig.app.messages] == ["missed"]


def test_an_unanswered_round_trip_is_repeated_under_the_same_id(rig, returning):
    returning.send("A", 3, ANSWER)
    (test,) = returning.expect("35=1")
    rig.wait(29)
    returning.send("0", 4)
    rig.order("a")
    rig.wait(1)
    returning.expect("11=a", f"35=1|112={test[112]}")
    assert rig.app.events == ["logon"]


@pytest.mark.parametrize(
    ("kind", "seq", "body", "reason", "cause", "logs_out"),
    [
        ("5", 3, "58=hunter2 is wrong\n|", "logon_refused", r"'*** is wrong\n'", False),
        ("3", 1, "45=3|", "logon_refused", "no Text(58)", False),
        ("A", 2, ANSWER, "sequence_too_low", "expecting 3 but received 2", True),
        ("0", 3, "", "logon_expected", "MsgType(35) '0'", True),
        ("A", 3, "98=0|108=0|", "invalid_logon", "HeartBtInt(108)", True),
        ("A", 3, ANSWER + "141=Y|", "invalid_logon", "must be 1", True),
    ],
)
def test_a_bad_answer_is_named(rig, returning, kind, seq, body, reason, cause, logs_out):
    returning.send(kind, seq, body)
    returning.expect_close(reason, *["35=5"] * logs_out)
    (failure,) = rig.app.failures
    assert failure.startswith(reason)
    assert cause in failure
    assert (rig.app.events, rig.session.next_in) == ([], 3)


def test_a_stranger_and_silence_are_named(rig, returning):
    returning.name = "OTHER"
    returning.send("A", 3, ANSWER)
    rig.dial()
    rig.wait(10)
    rig.dial().drop()
    reasons = [failure.partition(":")[0] for failure in rig.app.failures]
    assert reasons == ["wrong_comp_id", "logon_timeout", "connection_lost"]


def test_our_number_never_creeps_up_to_what_the_peer_expects(rig, returning):
    returning.send("5", 3, "58=MsgSeqNum too low, expecting 9 but received 3|")
    rig.dial().expect_close("numbers_refused")
    assert rig.session.next_out == 4
    assert "expecting 9" in rig.app.failures[-1]
    rig.session.set_numbers(None, 9)
    rig.dial().expect("35=A|34=9")


def test_a_reset_drops_waiting_orders_and_is_repeated_until_answered(rig):
    rig.recover().drop()
    rig.order("stale")
    rig.app.new_day = True
    rig.dial().drop()
    rig = DialRig(rig.history)
    venue = rig.dial()
    venue.send("A", 3, ANSWER)
    venue.expect_close("invalid_logon", "35=A|34=1|141=Y", "35=5")
    venue = rig.dial()
    venue.send("A", 1, ANSWER + "141=Y|")
    venue.expect("35=A|34=1|141=Y", "35=1|34=2")
    assert rig.app.events == ["reset", "reset", "logon"]
    venue.drop()
    rig.dial().expect("35=A|34=3|141=")


def test_a_peer_that_answers_with_a_reset_is_followed_once(rig, returning):
    rig.order("stale")
    returning.send("A", 1, ANSWER + "141=Y|")
    _, test = returning.expect("35=A|34=1|141=Y|554=hunter2", "35=1|34=2")
    returning.send("A", 1, ANSWER + "141=Y|")
    returning.send("0", 2, f"112={test[112]}|")
    returning.expect()
    assert rig.app.events == ["reset", "logon", "recovered"]


def test_a_reset_on_a_live_link_is_recovered_afresh(rig):
    venue = rig.recover()
    venue.send("A", 1, ANSWER + "141=Y|")
    _, test = venue.expect("35=A|34=1|141=Y", "35=1|34=2")
    venue.send("0", 2, f"112={test[112]}|")
    assert rig.app.events == ["logon", "recovered", "reset", "recovered"]


def test_a_reject_leads_back_to_the_message(rig):
    venue = rig.recover()
    rig.order("committed")
    rig.session.send("D", "11=open\x01")
    venue.send_bytes(venue.frame("3", 3, "45=3|") + venue.frame("3", 4, "45=4|"))
    assert rig.app.peer_rejects == ["committed", "open"]
    assert [rig.session.sent_message(seq) for seq in (0, 5)] == [None, None]


def test_a_lenient_session_rejects_only_what_it_cannot_sequence():
    rig = DialRig(config=firm_config(lenient=True))
    venue = rig.recover()
    venue.send("U9", 3, "9999=x|54=?|9999=y|")
    venue.send("8", 4, "43=Y|9999=z|")
    venue.expect()
    assert [fields[9999] for fields in rig.app.messages] == ["x", "z"]
    venue.send("2", 5, "7=x|16=0|")
    venue.expect("35=3|371=7")


def test_sub_ids_are_in_every_session_message():
    rig = DialRig(config=firm_config(sender_sub_id="DESK", target_sub_id="TEST"))
    venue = rig.dial()
    venue.send("A", 2, "50=TEST|57=DESK|" + ANSWER)
    venue.send_again("4", 1, "36=3|123=Y|")
    venue.send("2", 3, "7=1|16=1|")
    venue.send("D", 4, "50=ELSE|11=a|")
    rig.wait(30)
    rig.engine.reconfigure_session(firm_config(target_sub_id="PROD"))
    rig.commit()
    venue.expect_close("operator", *[f"35={kind}|50=DESK|57=TEST" for kind in "A21413015"])
    rig.dial().expect("35=A|50=|57=PROD")


def test_an_answer_without_heartbeats_is_still_recovered():
    rig = DialRig(config=firm_config(heartbeat_optional=True))
    venue = rig.dial()
    venue.send("A", 1, "98=0|108=0|")
    rig.wait(9)
    _, test = venue.expect("35=A", "35=1")
    venue.send("0", 2, f"112={test[112]}|")
    rig.wait(3600)
    venue.expect()
    assert rig.app.events == ["logon", "recovered"]


def test_nobody_can_log_on_to_an_initiator(rig):
    impostor = rig.dial()
    impostor.drop()
    impostor.link = rig.engine.connect("venue:2")
    impostor.send("A", 1, LOGON)
    impostor.expect_close("unknown_comp_id")


def test_a_setting_that_cannot_be_sent_is_refused():
    for settings, cause in [
        ({"password": "a\x01b"}, "SOH"),
        ({"password": hash_password("hunter2")}, "not its hash"),
        ({"heartbeat_s": 0}, "1 s or more"),
        ({"sender_sub_id": "a\x01b"}, "SubID .* not printable"),
        ({"target_sub_id": "\xe9"}, "SubID .* not printable"),
        ({"target_sub_id": "TEST", "initiator": False}, "from the peer's Logon"),
    ]:
        with pytest.raises(ValueError, match=cause):
            firm_config(**settings)
