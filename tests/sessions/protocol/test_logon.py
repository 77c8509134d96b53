"""Logging on, being refused, and resetting sequence numbers."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from sessions import Batch, BusinessRejectReason, Counters, SessionConfig, parse
from tests.sessions.rig import LOGON, SECOND, Rig, frame, order, stock

RESET = f"{LOGON}141=Y|"


def test_sub_ids_come_back_swapped(rig):
    peer = rig.connect()
    peer.send("A", 1, f"50=desk|57=TEST|{LOGON}")
    peer.send("1", 2, "112=hello|")
    peer.send("D", 3, order("a"))
    peer.expect("35=A|34=1|108=30|50=TEST|57=desk|554=", "35=0|112=hello|50=TEST|57=desk", "35=8|50=|57=")
    assert rig.session.logged_on


def test_rejects_go_back_the_way_the_message_came_or_else_the_logon(rig):
    peer = rig.connect()
    peer.send("A", 1, f"50=desk|142=NY|143=CHI|{LOGON}")
    peer.send("D", 2, "142=LDN|11=a|")
    peer.send("D", 3, "50=other|11=b|")
    _, _, last = peer.expect(
        "35=A|57=desk|142=CHI|143=NY", "35=3|57=desk|142=|143=LDN", "35=3|57=other|142=CHI|143=NY"
    )
    assert rig.session.sent_message(int(last[34])).problem is None


@pytest.mark.parametrize("version", ["42", "44"])
def test_a_business_reject_names_the_request_if_it_is_told_how(version):
    rig = Rig(version=version)
    peer = rig.connect()
    peer.send("A", 1, "98=0|108=30|95=7|96=hunter2|")
    request = rig.session.read(peer.frame("D", 2, "142=NY|21=1|" + order("a")))
    rig.session.business_reject(request, BusinessRejectReason.OTHER, "no", ref_id="a")
    rig.session.business_reject(request, BusinessRejectReason.OTHER, "no")
    rig.commit()
    peer.expect("35=A", "35=j|45=2|379=a|143=NY", "35=j|379=")
    assert [rig.session.sent_message(seq).problem for seq in (2, 3)] == [None, None]


def test_an_interval_of_zero_means_no_heartbeats_where_they_are_optional(rig):
    rig.engine.reconfigure_session(replace(rig.session.config, heartbeat_optional=True))
    refused = rig.connect()
    refused.send("A", 1, "98=0|108=301|554=hunter2|")
    assert "must be 0 or from 1 to 300" in refused.expect_close("invalid_logon", "35=5")[0][58]
    peer = rig.connect()
    peer.send("A", 1, "98=0|108=0|554=hunter2|")
    for _ in range(3):
        rig.wait(3600)
    peer.send("1", 2, "112=there|")
    peer.send("D", 4, order("early"))
    rig.wait(19)
    peer.expect("35=A|108=0", "35=0|112=there", "35=2|7=3")
    rig.wait(1)
    peer.expect("35=2|7=3")


def test_a_fix_42_password_travels_in_raw_data():
    peer = Rig(version="42").connect()
    peer.send("A", 1, "98=0|108=30|95=7|96=hunter2|")
    peer.expect("8=FIX.4.2|35=A")


@pytest.mark.parametrize("password", ["554=wrong|", "554=hunter|", "554=hunter22|", "554=\xe9|", ""])
def test_a_reset_logon_with_a_wrong_password_changes_nothing_stored(rig, peer, password):
    peer.drop()
    intruder = rig.connect()
    intruder.send("A", 1, f"98=0|108=30|141=Y|{password}")
    intruder.expect_close("bad_password")
    assert rig.batches[-1] == Batch([], {})
    rig.log_on(seq=2)


@pytest.mark.parametrize(
    "secrets",
    ["554=hunter2|925=hunter3|", "95=7|96=hunter2|", "554=hunter2|95=16|96=hunter|58=hunter|",
     "554=hunter2|554=hunter2|", "554=hunter2|hunter|", "554=hunter2|95=2|96=hunter2|", "554=hunter9|",
     "554=hunter2|95=99|96=a|58=hunter|", "0554=hunter2|"],
)  # fmt: skip
@pytest.mark.parametrize("kind", ["A", "0"])
def test_passwords_are_masked_everywhere(rig, kind, secrets):
    peer = rig.connect() if kind == "A" else rig.log_on()
    peer.send(kind, rig.session.next_in, f"98=0|108=30|{secrets}")
    rejected = [(message.raw, message.fields.get(554), problem) for message, problem in rig.app.rejects]
    assert rig.app.disconnects or rig.batches[-1].traffic
    assert "hunter" not in repr(
        (rig.batches, rig.app.disconnects, rejected, peer.read_bytes(), rig.session.config)
    )


def test_a_masked_logon_is_still_a_valid_message(rig):
    rig.connect().send("A", 1, "98=0|108=30|95=7|96=hunter2|")
    stored = parse(rig.batches[-1].traffic[0].inbound[0], stock())
    assert (stored.problem, stored.fields[96]) == (None, "***")


def test_a_password_run_into_another_field_is_not_logged(rig):
    rig.connect("FIRM^554=hunter2").send("A", 1, LOGON)
    assert rig.app.disconnects == [("unknown_comp_id", "no session is from 'FIRM^554=***' to 'VENUE'")]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"GET / HTTP/1.1\r\n", "garbage"),
        (frame("35=0|34=1|49=FIRM|52=20221012-14:00:00|56=VENUE|"), "logon_expected"),
        (frame(f"35=A|34=1|49=FIRM|52=20221012-14:00:00|56=ELSEWHERE|{LOGON}"), "unknown_comp_id"),
        (frame(f"35=A|34=1|49=FIRM|52=20221012-14:02:01|56=VENUE|{LOGON}"), "bad_sending_time"),
        (frame(f"35=A|34=1|49=FIRM|52=20221012-14:00:00|56=VENUE|{LOGON}", "FIX.4.2"), "wrong_begin_string"),
    ],
)
def test_a_stranger_is_dropped_in_silence(rig, data, reason):
    peer = rig.connect()
    peer.send_bytes(data)
    peer.expect_close(reason)
    assert (rig.batches, rig.app.logouts) == ([Batch([], {})], [])


@pytest.mark.parametrize(
    ("seq", "body", "named"),
    [(1, "98=0|108=0|", "(108)"), (1, "98=0|108=301|", "(108)"), (1, "108=30|", "(98)"),
     (1, "98=1|108=30|", "(98)"), (2, "98=0|108=30|141=Y|", "(34)"), ("x", "98=0|108=30|", "(34)")],
)  # fmt: skip
def test_a_known_client_is_told_what_is_wrong_with_its_logon(rig, seq, body, named):
    peer = rig.connect()
    peer.send("A", seq, f"{body}554=hunter2|")
    (logout,) = peer.expect_close("invalid_logon", "35=5")
    assert named in logout[58]
    assert (rig.session.next_in, rig.app.logouts) == (1, [])


def test_a_second_logon_leaves_the_live_socket_unharmed(rig, peer):
    second = rig.connect()
    second.send("A", 1, RESET)
    second.expect_close("already_logged_on")
    second.drop()
    peer.send("D", 2, order("a"))
    peer.expect("35=8|34=2")
    assert rig.app.logouts == []


def test_a_silently_dead_socket_is_released_by_heartbeat_timeout(rig, peer):
    rig.wait(36)
    rig.wait(36)
    assert rig.app.logouts == ["heartbeat_timeout"]
    rig.log_on(seq=2)


def test_a_restart_at_midday_is_no_reset(rig, peer):
    peer.send("D", 2, order("a"))
    rig = rig.restart()
    forgetful = rig.connect()
    forgetful.send("A", 1, LOGON)
    forgetful.expect_close("sequence_too_low", "35=5|34=3|58=MsgSeqNum too low, expecting 3 but received 1")
    peer = rig.connect()
    peer.send("A", 3, LOGON)
    peer.expect("35=A|34=4|141=")


@pytest.mark.parametrize("moment", ["2022-10-12T23:59:50", "2022-10-13T03:59:50", "2022-11-06T05:59:50"])
def test_a_session_spans_midnight_or_a_dst_change(moment):
    rig = Rig(now=int(datetime.fromisoformat(moment).replace(tzinfo=UTC).timestamp()) * SECOND)
    peer = rig.log_on()
    rig.app.new_day = True
    rig.wait(20)
    peer.send("D", 2, order("a"))
    peer.expect("35=8|34=2")
    peer.drop()
    rig.log_on(seq=3)
    assert rig.history.counters["FIRM"][:3] == (0, 4, 4)


def test_a_logon_numbered_1_on_a_new_day_resets(rig, peer):
    peer.send("D", 2, order("a"))
    peer.expect("35=8")
    peer.drop()
    rig.app.new_day = True
    peer = rig.connect()
    peer.send("A", 1, LOGON)
    peer.expect("35=A|34=1|141=")
    assert rig.history.counters["FIRM"][:3] == (1, 2, 2)


def test_unwritten_reports_survive_resets_and_crashes(rig, peer):
    rig.report("read")
    peer.expect("11=read")
    rig.report("pulled")
    peer.link.pull()  # the socket never takes it
    peer.drop()
    rig.report("away")
    for _ in range(2):  # each time, the process dies before it writes
        rig = rig.restart()
        peer = rig.connect()
        peer.send("A", 1, RESET)
    assert [sent.count(b"\x0197=Y") for sent in rig.batches[-1].traffic[0].outbound] == [0, 1, 1]
    peer.expect("35=A|34=1|141=Y", "34=2|97=Y|43=|11=pulled", "34=3|97=Y|11=away")
    rig.commit()
    assert rig.history.counters["FIRM"] == Counters(2, 2, 4, ())


def test_a_report_delivered_by_resend_does_not_follow_a_later_reset(rig):
    rig.report("asked for", "never asked for")
    peer = rig.log_on()
    peer.send("2", 2, "7=1|16=1|")
    peer.expect("11=asked for")
    peer.drop()
    peer = rig.connect()
    peer.send("A", 1, RESET)
    peer.expect("35=A", "97=Y|11=never asked for")


def test_a_reset_carries_reports_that_are_not_committed_yet(rig):
    rig.report("committed")
    rig.session.send("8", "11=sealed\x01")
    sealed = rig.engine.seal()
    rig.session.send("8", "11=open\x01")
    peer = rig.connect()
    rig.engine.receive(peer.link, peer.frame("A", 1, RESET))
    last = rig.engine.seal()
    assert [(each.epoch, each.first_seq, len(each.outbound)) for each in last.traffic] == [
        (0, 3, 1),
        (1, 1, 4),
    ]
    for batch in (sealed, last):
        rig.history.store(batch)
        rig.engine.release(batch)
    peer.expect("35=A", "11=committed", "11=sealed", "11=open")


def test_a_reset_on_a_live_connection(rig, peer):
    peer.send("D", 2, order("a"))
    peer.expect("35=8")
    peer.send("A", 1, RESET)
    peer.send("D", 2, order("b"))
    peer.expect("35=A|34=1|141=Y", "34=2|11=b")
    peer.send("A", 3, LOGON)
    peer.expect_close("invalid_logon", "35=5")


def test_port_probes_time_out_and_leave_nothing_behind(rig):
    silent, partial, gone = rig.connect(), rig.connect(), rig.connect()
    partial.send_bytes(b"8=FIX.4.4\x019=70\x0135=A")
    gone.drop()
    rig.wait(9.9)
    assert rig.engine.links == [silent.link, partial.link]
    rig.wait(0.1)
    silent.expect_close("logon_timeout")
    partial.expect_close("logon_timeout")
    assert (rig.engine.links, rig.history.counters) == ([], {})


def test_idle_connections_are_capped_and_cannot_lock_a_client_out():
    rig = Rig(max_pending_connections=2)
    probes = [rig.connect() for _ in range(3)]
    rig.log_on()
    assert [probe.link.reason for probe in probes] == ["too_many_connections"] * 2 + [None]


def test_a_full_server_refuses_the_newcomer():
    rig = Rig(max_connections=1)
    rig.log_on()
    late = rig.connect("OTHER")
    late.send("A", 1, LOGON)
    late.expect_close("too_many_connections")
    assert rig.session.logged_on


def test_two_sessions_cannot_share_comp_ids(rig):
    with pytest.raises(ValueError, match="same name or CompIDs"):
        rig.engine.add_session(SessionConfig("COPY", "VENUE", "FIRM", stock()))
