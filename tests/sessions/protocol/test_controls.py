"""What an operator can do to a session."""

from dataclasses import replace

import pytest

from tests.sessions.rig import LOGON, Rig


def test_a_disabled_session_says_so_and_is_not_reset(rig):
    rig.report("a")
    rig.session.disabled = True
    peer = rig.connect()
    peer.send("A", 1, LOGON + "141=Y|")
    peer.expect_close("session_disabled", "35=5|34=2|58=the session is disabled")
    rig.session.disabled = False
    rig.log_on()


def test_numbers_are_not_set_while_logged_on_or_out_of_range(rig, peer):
    with pytest.raises(ValueError, match="is logged on"):
        rig.session.set_numbers(5, 5)
    peer.drop()
    with pytest.raises(ValueError, match="not 0"):
        rig.session.set_numbers(5, 0)
    assert (rig.session.next_in, rig.session.next_out) == (2, 2)


def test_raised_numbers_are_stored_and_the_hole_is_gap_filled(rig):
    rig.session.send("8", "11=a\x01")
    rig.session.set_numbers(7, 10)
    rig.report("b")
    peer = rig.restart().log_on(seq=7)
    peer.send("2", 8, "7=1|16=0|")
    peer.expect("34=1|11=a", "35=4|34=2|36=10", "34=10|11=b", "35=4|36=12")


def test_a_lowered_number_starts_an_epoch_and_keeps_unwritten_reports(rig, peer):
    rig.report("seen", "seen too")
    peer.read_bytes()
    peer.drop()
    rig.report("unseen")
    rig.session.set_numbers(None, 2)
    assert rig.commit().counters["FIRM"][:3] == (1, 2, 3)
    peer = rig.restart().log_on(seq=2)
    peer.send("2", 3, "7=1|16=0|")
    peer.expect("35=4|36=2", "34=2|11=unseen|97=Y", "35=4|36=4")


@pytest.mark.parametrize("limit", [1, 10_000])
def test_the_peer_and_its_backlog_are_shown(limit):
    rig = Rig(max_backlog_bytes=limit)
    assert (rig.session.peer, rig.session.backlog_bytes) == (None, 0)
    peer = rig.log_on()
    rig.report("a", "b")
    assert (rig.session.peer, rig.session.backlog_bytes) == ("firm:1", len(peer.read_bytes()))
    assert rig.session.backlog_bytes == 0


def test_a_new_password_applies_from_the_next_logon(rig, peer):
    rig.engine.reconfigure_session(replace(rig.session.config, password="new"))
    assert rig.session.logged_on
    peer.drop()
    peer = rig.connect()
    peer.send("A", 2, LOGON)
    peer.expect_close("bad_password")


def test_new_comp_ids_end_the_link_unless_they_are_taken(rig, peer):
    with pytest.raises(ValueError, match="same CompIDs"):
        rig.engine.reconfigure_session(replace(rig.session.config, target_comp_id="OTHER"))
    assert rig.session.logged_on
    rig.engine.reconfigure_session(replace(rig.session.config, target_comp_id="NEW"))
    rig.commit()
    peer.expect_close("operator", "35=5|56=FIRM")
    rig.log_on("NEW", seq=2)


def test_a_removed_session_is_unknown_and_returns_with_its_numbers(rig, peer):
    rig.engine.remove_session("FIRM")
    rig.commit()
    peer.expect_close("operator", "35=5|58=the session was removed")
    peer = rig.connect()
    peer.send("A", 2, LOGON)
    peer.expect_close("unknown_comp_id")
    session = rig.engine.add_session(rig.session.config)
    assert (session.next_in, session.next_out) == (2, 3)
