"""Dormant orders, expiry and at-the-close orders."""

import pytest

from gateway.model.times import NEVER
from tests.book.venue import SPX, SPX_AM, SPX_DECEMBER, XYZ, Venue
from tests.market.markets import at


def test_orders_sleep_outside_their_sessions():
    venue = Venue()
    for sessions, price in [("R", "9.80"), ("B", "9.90"), ("A", "10.00")]:
        venue.sell(sessions, 5, price, SPX, tif="gtc", sessions=sessions)
    for time, expected, session, trade_date in [
        ("16:15", "B 1@9.90 A", "curb", 20221012),
        ("20:15", "A 1@10.00 A", "gth", 20221013),
        ("2022-10-13T09:30", "R 1@9.80 A", "rth", 20221013),
    ]:
        venue.clock(time)
        assert venue.buy("b", 1, "10.00", SPX, sessions="A")[1] == expected
        fill = venue.events.fills[-1][1]
        assert (fill.session, fill.trade_date) == (session, trade_date)


def test_a_dormant_order_takes_nothing_and_keeps_its_time():
    venue = Venue("2022-10-12T03:00")
    venue.buy("bid", 1, "10.00", SPX, sessions="A")
    assert venue.sell("dormant", 1, "10.00", SPX) == ["dormant accepted"]
    venue.cancel("bid")
    venue.sell("awake", 1, "10.00", SPX, sessions="A")
    venue.clock("09:30")
    assert venue.buy("b", 1, "10.00", SPX)[1] == "dormant 1@10.00 A"


@pytest.mark.parametrize(
    ("on", "options", "expires", "cause"),
    [
        (XYZ, {}, "2022-10-12T16:00", "last session"),
        (SPX, {}, "2022-10-12T16:15", "last session"),
        (SPX, {"sessions": "B"}, "2022-10-12T17:00", "last session"),
        (SPX, {"sessions": "A"}, "2022-10-12T17:00", "last session"),
        (SPX, {"until": "2022-10-15T12:00:00.5"}, "2022-10-15T12:00:00.5", "ExpireTime"),
        (SPX, {"until": "2023-01-01T00:00"}, "2022-11-18T16:00", "the series"),
        (SPX, {"tif": "gtc"}, "2022-11-18T16:00", "the series"),
        (SPX_AM, {"tif": "gtc"}, "2022-11-17T17:00", "the series"),
        (f"+1:{SPX_DECEMBER},-1:{SPX_AM}", {"tif": "gtc"}, "2022-11-17T17:00", "a leg"),
    ],
)
def test_expiry_to_the_nanosecond(on, options, expires, cause):
    venue = Venue()
    venue.buy("b", 1, "1.00", on, coa=False, **options)
    assert venue.orders["b"].expires_ns == venue.book.next_due_ns() == at(expires)
    assert "b expired" not in venue.advance(at(expires) - 1)
    assert venue.advance(at(expires)) == ["b expired"]
    assert cause in venue.events.last_cause
    assert venue.book.next_due_ns() == NEVER


def test_a_day_order_ends_with_its_series():
    venue = Venue("2022-11-18T15:59")
    venue.buy("b", 1, "1.00", SPX, sessions="B")
    assert venue.clock("16:00") == ["b expired"]
    assert "the series" in venue.events.last_cause


def test_a_day_order_lives_through_both_sessions_of_a_holiday():
    venue = Venue("2022-05-29T21:00")
    venue.buy("b", 1, "1.00", SPX, sessions="A")
    assert venue.clock("2022-05-31T16:59") == ["SPX opened", "SPX opened"]
    assert venue.clock("17:00") == ["b expired"]


def test_expiry_goes_before_an_opening_at_the_same_instant():
    venue = Venue("2022-10-12T09:00")
    venue.buy("b", 1, "1.00", until="2022-10-12T09:30")
    venue.sell("s", 1, "1.00")
    assert venue.clock("09:30") == ["b expired", "XYZ opened"]


@pytest.mark.parametrize(
    ("day", "on", "enters", "closes"),
    [
        ("2022-10-12", XYZ, "15:57", "16:00"),
        ("2022-10-12", SPX, "16:12", "16:15"),
        ("2022-11-18", SPX, "15:57", "16:00"),
        ("2022-11-25", SPX_DECEMBER, "13:12", "13:15"),
    ],
)
def test_at_the_close_enters_three_minutes_before_it(day, on, enters, closes):
    venue = Venue(f"{day}T10:00")
    venue.sell("s", 1, "1.00", on)
    venue.advance(at(f"{day}T{enters}") - 1)
    assert venue.buy("c", 2, "1.00", on, tif="atc") == ["c accepted"]
    assert venue.clock(enters) == ["c moved", "s 1@1.00 A", "c 1@1.00 R"]
    assert venue.sell("late", 1, "1.00", on, tif="atc")[1] == "c 1@1.00 A"
    venue.buy("left", 1, "1.00", on, tif="atc")
    assert venue.clock(closes) == ["left expired"]


def test_at_the_close_skips_the_opening_and_dates_from_its_entry():
    venue = Venue("2022-10-12T09:00")
    venue.buy("c", 1, "1.00", tif="atc")
    venue.sell("opg", 1, "1.00", tif="opg")
    assert venue.clock("09:30") == ["XYZ opened", "opg no_liquidity"]
    venue.buy("b", 1, "1.00")
    venue.clock("15:57")
    assert venue.sell("s", 1, "1.00")[1] == "b 1@1.00 A"


def test_a_waiting_at_the_close_order_can_be_changed():
    venue = Venue()
    venue.buy("gone", 1, "1.00", tif="atc")
    venue.buy("c", 1, "1.00", tif="atc")
    assert venue.cancel("gone") + venue.replace("c", 1, None) == ["gone cancelled", "c replaced"]
    assert venue.clock("15:57") == ["c moved", "c no_liquidity"]
