from datetime import date

import pytest

from gateway.model.choices import Eligibility
from tests.market.markets import at, make_calendar, make_market, series


@pytest.mark.parametrize(
    ("name", "stops", "am_settled"),
    [
        ("SPXW221118C4000", "2022-11-18T16:00", False),
        ("XSP221125C400", "2022-11-25T13:00", False),  # a half day
        ("SPX221118C4000", "2022-11-17T17:00", True),
        ("VIX221116C20", "2022-11-15T17:00", True),
        ("VIXW220531C20", "2022-05-27T17:00", True),  # over a weekend and a holiday
        ("VIXW221128C20", "2022-11-25T13:15", True),  # after a half day
        ("XYZ221118C50", "2022-11-18T16:00", False),
        ("XYZ221125C50", "2022-11-25T13:00", False),
        ("XYZ140118C50", "2014-01-17T16:00", False),  # dated a Saturday
        ("SPXW250109C6000", "2025-01-08T16:00", False),  # on an unscheduled closure
        ("SPX000101C1", "1999-12-30T17:00", True),
        ("SPX250418C6000", "2025-04-16T17:00", True),  # Good Friday counts as the Thursday
        ("SPX260619C6000", "2026-06-17T17:00", True),  # and so does Juneteenth
        ("RUT221118C1800", "2022-11-17T16:15", True),
        ("RUT260320C2500", "2026-03-19T17:00", True),
        ("NDXP221118C11000", "2022-11-18T16:00", False),
        ("SPY221125C400", "2022-11-25T13:15", False),
        ("XYZ991231C1", "2099-12-31T16:00", False),
    ],
)
def test_when_a_series_stops_trading(name, stops, am_settled):
    listing = make_market("2022-10-12T10:00", [name]).listing(series(name))
    assert (listing.stops_at_ns, listing.am_settled) == (at(stops), am_settled)


def test_expiry_follows_a_classs_own_hours_and_settlement():
    names = ["SPY221118C400", "RUT221118C1800", "RUTW221118C1800"]
    calendar = {"hours": [{"classes": ["SPY", "RUT"], "rth": "09:30-16:15"}]}
    classes = {"RUT": {"settlement": "am", "roots": {"RUTW": {"settlement": "pm"}}}}
    market = make_market("2022-10-12T10:00", names, classes, calendar)
    assert [market.listing(series(name)).stops_at_ns for name in names] == [
        at("2022-11-18T16:15"),
        at("2022-11-17T16:15"),
        at("2022-11-18T16:00"),
    ]


@pytest.mark.parametrize(
    ("name", "traded", "expiry", "due"),
    [
        ("SPX", "2022-10-12", "2022-10-13", "2022-10-13T08:30"),
        ("SPX", "2022-10-14", "2022-11-18", "2022-10-17T08:30"),
        ("SPX", "2022-11-23", "2022-12-16", "2022-11-24T08:30"),  # Thanksgiving counts
        ("SPX", "2023-04-06", "2023-04-21", "2023-04-10T08:30"),  # Good Friday does not
        ("SPX", "2022-10-12", "2022-10-12", "2022-10-12T17:00"),
        ("SPX", "2022-11-25", "2022-11-25", "2022-11-25T14:00"),
        ("XYZ", "2022-10-14", "2022-10-14", "2022-10-14T16:45"),
    ],
)
def test_the_catastrophic_error_deadline(name, traded, expiry, due):
    dates = map(date.fromisoformat, (traded, expiry))
    assert make_calendar().catastrophic_error_deadline_ns(name, *dates) == at(due)


def test_a_holiday_is_no_trade_date():
    with pytest.raises(ValueError, match="2022-11-24 is not a trading day"):
        make_calendar().catastrophic_error_deadline_ns("SPX", date(2022, 11, 24))


@pytest.mark.parametrize(
    ("class_name", "eligibility", "trade_date", "end"),
    [
        ("SPX", "R", 20221014, "2022-10-14T16:15"),
        ("SPX", "B", 20221014, "2022-10-14T17:00"),
        ("SPX", "A", 20221016, "2022-10-14T17:00"),  # a Sunday
        ("SPX", "A", 20221124, "2022-11-23T17:00"),  # Thanksgiving's GTH belongs to the Friday
        ("SPX", "A", 20221125, "2022-11-25T13:15"),
        ("XYZ", "A", 20221014, "2022-10-14T16:00"),
        ("SPX", "R", 19991231, None),
        ("SPX", "R", 21000104, None),
        ("SPX", "R", 20221131, None),
    ],
)
def test_when_an_order_last_trades_on_a_date(class_name, eligibility, trade_date, end):
    market = make_market("2022-10-12T10:00")
    assert market.last_session_end_ns(class_name, Eligibility(eligibility), trade_date) == (end and at(end))
