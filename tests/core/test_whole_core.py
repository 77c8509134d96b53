"""Faults of other FIX engines, held against the real dialect, calendar and journal together."""

from decimal import Decimal

import pytest

from sessions.timestamps import format_timestamp
from tests.drills.wire import encode, limit_order
from tests.market.markets import at
from tests.process import PASSWORD

RESTAMPED = (9, 10, 43, 52, 122)
SPREAD = [
    *[(11, "spread"), (38, 5), (40, 2), (44, "4.50"), (47, "F"), (167, "MLEG"), (9303, "BL"), (555, 2)],
    *[(654, "z"), (600, "SPXW221118C04010000"), (623, 1), (624, 2), (564, "O")],
    *[(654, "a"), (600, "SPXW221118C04000000"), (623, 1), (624, 1), (564, "O")],
]


def body(report):
    return [field for field in report.fields if field[0] not in RESTAMPED]


def test_a_spreads_reports_replay_unchanged_after_a_restart(rig):
    firm = rig.firm("A")
    originals = firm.send("AB", SPREAD)
    rig.firm("B").send("AB", [*SPREAD[:1], (54, 2), *SPREAD[1:]])
    originals += firm.read()
    assert [report[442] for report in originals] == ["3", "3", "2", "2"]
    rig.wait(5)
    rig.restart()
    replayed = rig.firm("A").send("2", {7: 2, 16: 5})
    assert [body(report) for report in replayed] == [body(report) for report in originals]
    assert [(report[43], report[122]) for report in replayed] == [("Y", report[52]) for report in originals]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("2022-10-12T11:00", "2022-10-12T12:00"),
        ("2022-10-12T23:59", "2022-10-13T00:01"),  # one GTH session
        ("2022-11-06T00:30", "2022-11-06T03:00"),  # daylight time ends
        ("2023-03-12T01:30", "2023-03-12T03:30"),  # and begins
    ],
)
def test_no_false_reset_within_a_trading_day(make_rig, before, after):
    rig = make_rig({"clock.start": None, "clock.speed": None})
    rig.close()
    rig.folder, rig.wall_ns = rig.folder / "earlier", at(before)
    rig.restart()
    firm = rig.firm("A")
    firm.drop()
    rig.wall_ns = at(after)
    rig.restart()
    assert [(answer.msg_type, answer[34]) for answer in firm.log_on()] == [("A", "2")]
    firm.drop()
    firm.next_out = 1
    (refusal,) = firm.log_on()
    assert refusal.msg_type == "5" and "too low" in refusal.text


def test_a_new_trading_day_resets_only_a_client_that_starts_at_1(rig):
    steady, fresh = rig.firm("A"), rig.firm("B")
    rig.move_clock("2022-10-13T10:00")
    assert steady.send("1", {112: "still here"})[0][34] == "2"
    rig.restart()
    fresh.next_out = 1
    assert (steady.log_on()[0][34], fresh.log_on()[0][34]) == ("3", "1")


def test_a_reset_logon_with_a_wrong_password_leaves_the_journal_as_it_was(rig):
    firm = rig.firm("A")
    (accepted,) = firm.order("kept", "buy", 1, "1")
    firm.drop()
    files = {path: path.read_bytes() for path in rig.core.config.data_dir.iterdir()}
    next_out, firm.next_out = firm.next_out, 1
    firm.link = rig.batch(lambda: rig.core.engine.connect("127.0.0.1:1"))
    firm.send("A", {98: 0, 108: 30, 141: "Y", 554: PASSWORD + "x"})
    assert {path: path.read_bytes() for path in rig.core.config.data_dir.iterdir()} == files
    rig.restart()
    firm.next_out = next_out
    assert body(rig.firm("A").send("2", {7: 2, 16: 2})[0]) == body(accepted)


@pytest.mark.parametrize(
    ("written", "exact"), [(".25", "0.25"), ("4.", "4"), ("004.2500", "4.25"), ("19.95", "19.95")]
)
def test_a_price_trades_exactly_however_it_is_written(rig, written, exact):
    rig.firm("A").order("rests", "sell", "01.0", written)
    rig.restart()
    _, fill = rig.firm("B").order("takes", "buy", 1, exact)
    assert [Decimal(fill[tag]) for tag in (31, 6, 32)] == [Decimal(exact), Decimal(exact), 1]


@pytest.mark.parametrize(("written", "exact"), [("-0", "0"), ("19.99", "19.99")])
def test_a_price_is_echoed_exactly_whatever_the_rules_say_of_it(rig, written, exact):
    (report,) = rig.firm("A").order("o", "buy", 1, written)
    assert Decimal(report[44]) == Decimal(exact) and not report[44].startswith("-")


@pytest.mark.parametrize("tag", [38, 44])
def test_a_number_that_only_python_would_read_is_refused(rig, tag):
    firm = rig.firm("A")
    for number in ("1e2", "NaN", "1_0", "+1"):
        (reject,) = firm.order("o", "buy", 1, "1", {tag: number})
        assert (reject.msg_type, reject[371]) == ("3", str(tag))
    assert rig.core.store.live_count == 0


def test_non_ascii_text_survives_the_journal_as_sent(rig):
    account = "Zürich 東京".encode() + b"\xff"
    (accepted,) = rig.firm("A").order("o", "buy", 1, "1", {1: account})
    rig.restart()
    firm = rig.firm("A")
    reports = [accepted, firm.status("o"), *firm.send("2", {7: 2, 16: 2})]
    assert [report[1].encode("latin-1") for report in reports] == [account] * 3


@pytest.mark.parametrize("decimals", ["", ".123", ".123456", ".123456789"])
def test_a_timestamp_of_any_usual_precision_is_taken_in_every_field(rig, decimals):
    firm = rig.firm("A")
    now = format_timestamp(rig.wall_ns).partition(".")[0] + decimals
    order = limit_order("o", "buy", 1, "1") | {59: 6, 60: now, 126: "20221012-18:00:00" + decimals}
    rig.batch(lambda: rig.core.engine.receive(firm.link, encode("A", 2, "D", order, now)))
    assert [report[150] for report in firm.read()] == ["0"]


def test_a_garbled_message_is_not_scanned_again_for_messages_inside_it(rig):
    firm = rig.firm("A")
    now = format_timestamp(rig.wall_ns)
    inner = encode("A", 2, "D", limit_order("inner", "buy", 1, "1"), now).decode()
    outer = encode("A", 2, "D", limit_order("outer", "buy", 1, "1") | {354: len(inner), 355: inner}, now)
    rig.batch(lambda: rig.core.engine.receive(firm.link, outer.replace(b"outer", b"OUTER")))
    assert firm.read() == []
    rig.batch(lambda: rig.core.engine.receive(firm.link, outer))
    assert [(report[11], report[150]) for report in firm.read()] == [("outer", "0")]
