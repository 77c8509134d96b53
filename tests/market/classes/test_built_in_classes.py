from datetime import date
from pathlib import Path

import pytest

from gateway.config import load_config, parse_config
from gateway.market.calendar.calendar import Calendar
from gateway.market.market import Market
from gateway.market.series.catalog import Catalog
from gateway.model.prices import format_price
from gateway.model.times import to_eastern
from tests.checkout import ROOT
from tests.market.markets import at, make_calendar, make_market, series

BOOK = {"address": "127.0.0.1:1", "comp_id": "V", "sender_comp_id": "US"}


def configured(tables, underlyings=None):
    config = parse_config(tables, Path())
    catalog = Catalog()
    for root, underlying in (underlyings or {}).items():
        catalog.add(series(f"{root}221118C100"), underlying)
    return Market(Calendar(config.calendar), config.classes, catalog, at("2022-10-12T10:00"))


def facts(market, root):
    name = market.class_name(root)
    settings = market.option_class(name).settings(root)
    ticks = (settings.increment_below_3, settings.increment_from_3, settings.net_increment)
    return " ".join([name, *map(format_price, ticks), settings.settlement])


def hours(calendar, name, day):
    spans = calendar.trading_day(name, date.fromisoformat(day)).spans
    return " ".join(f"{to_eastern(each.start_ns):%H:%M}-{to_eastern(each.end_ns):%H:%M}" for each in spans)


@pytest.mark.parametrize(
    ("root", "expected"),
    [
        ("RUT", "RUT 0.05 0.10 0.01 am"),
        ("RUTW", "RUT 0.05 0.10 0.01 pm"),
        ("NDX", "NDX 0.05 0.10 0.01 am"),
        ("NDXP", "NDX 0.05 0.10 0.01 pm"),
        ("SPY", "SPY 0.01 0.01 0.01 physical"),
        ("QQQ", "QQQ 0.01 0.01 0.01 physical"),
        ("IWM", "IWM 0.01 0.01 0.01 physical"),
        ("VIX", "VIX 0.01 0.05 0.01 am"),
        ("VIXW", "VIX 0.01 0.01 0.01 am"),
    ],
)
def test_class_ticks_and_settlement(root, expected):
    assert facts(configured({}), root) == expected


@pytest.mark.parametrize(
    ("name", "day", "expected"),
    [
        *[(name, "2026-02-06", "09:30-16:15") for name in ("RUT", "NDX", "SPY", "QQQ", "IWM")],
        ("RUT", "2026-02-09", "20:15-09:25 09:30-16:15 16:15-17:00"),
        ("RUT", "2026-02-17", "20:15-11:30 20:15-09:25 09:30-16:15 16:15-17:00"),
        ("NDX", "2026-02-09", "09:30-16:15"),
        ("SPY", "2026-11-27", "09:30-13:15"),
        ("XYZ", "2026-11-27", "09:30-13:00"),
        ("SPX", "2025-01-09", "20:15-09:25 20:15-09:25 09:30-16:15 16:15-17:00"),
        ("XYZ", "2025-01-09", "09:30-16:00"),
    ],
)
def test_hours(name, day, expected):
    assert hours(make_calendar(), name, day) == expected


def test_the_day_of_mourning_was_no_holiday_for_error_notices_and_can_be_closed_outright():
    assert make_calendar().catastrophic_error_deadline_ns("SPX", date(2025, 1, 8)) == at("2025-01-10T08:30")
    closed = make_calendar({"closures": ["2025-01-09"]})
    assert hours(closed, "SPX", "2025-01-09") == "20:15-09:25 09:30-16:15 16:15-17:00"


@pytest.mark.parametrize(
    ("change", "name", "expected"),
    [
        ({"classes": ["SPY"], "curb": "16:00-16:15"}, "SPY", "09:30-16:00 16:00-16:15"),
        ({"classes": ["RUT"], "rth": "09:30-16:15"}, "RUT", "09:30-16:15"),
        ({"classes": ["RUT"], "schedule": "all_sessions", "from": "2026-03-02"}, "RUT", "09:30-16:00"),
        ({"schedule": "regular", "curb": "16:00-16:15"}, "SPY", "09:30-16:00 16:00-16:15"),
        ({"schedule": "regular", "rth": "09:30-16:00"}, "SPY", "09:30-16:00"),
        ({"schedule": "regular", "cancels_until": "16:05"}, "SPY", "09:30-16:00"),
        ({"schedule": "regular", "entry_opens": "07:00"}, "SPY", "09:30-16:15"),
    ],
)
def test_configured_hours_replace_the_built_in_ones(change, name, expected):
    assert hours(make_calendar({"hours": [change]}), name, "2026-02-10") == expected


def test_the_example_of_second_hand_hours():
    calendar = Calendar(load_config(ROOT / "config/extended-hours.toml").calendar)
    assert hours(calendar, "XYZ", "2022-10-12") == "07:30-09:25 09:30-16:00 16:00-16:15"
    assert calendar.trading_day("XYZ", date(2022, 10, 12)).windows[0].start_ns == at("2022-10-12T07:15")
    assert hours(calendar, "SPX", "2022-11-25").endswith("09:30-13:15 13:15-13:30")


def test_only_a_listed_built_in_class_has_a_status():
    statuses = make_market("2022-10-12T16:05", ["RUTW221118C1800"]).statuses()
    assert list(statuses) == ["all_sessions", "regular", "RUT"]
    assert statuses["RUT"] != statuses["regular"]


@pytest.mark.parametrize(
    ("classes", "expected"),
    [
        ({"RUT": {"settlement": "am", "roots": {"RUTW": {"settlement": "pm"}}}}, "RUT 0.05 0.10 0.01 pm"),
        ({"RUT": {"settlement": "am", "roots": {"RUTW": {}}}}, "RUT 0.05 0.10 0.01 am"),
        ({"RUT": {"settlement": "am", "net_increment": "0.05"}}, "RUT 0.05 0.10 0.05 pm"),
        ({"RUTW": {"increment_from_3": "0.25"}}, "RUT 0.05 0.25 0.01 pm"),
        (
            {"RUTW": {"rth": {"net_increment": "0.02"}}, "RUT": {"increment_from_3": 1}},
            "RUT 0.05 0.10 0.02 pm",
        ),
        ({"RUTW": {"roots": {"RUTW": {}}}}, "RUTW 0.05 0.10 0.01 pm"),
        ({"MINE": {"roots": {"RUTW": {}}}}, "MINE 0.01 0.05 0.01 physical"),
    ],
)
def test_tables_for_rutw(classes, expected):
    assert facts(configured({"classes": classes}), "RUTW") == expected


def test_a_table_for_rutw_leaves_rut_alone():
    market = configured({"classes": {"RUTW": {"increment_from_3": "0.25"}}})
    assert facts(market, "RUT") == "RUT 0.05 0.10 0.01 am"


@pytest.mark.parametrize(("underlying", "expected"), [("RUTW", "RUT"), ("RUT", "RUT"), ("R2K", "R2K")])
def test_the_underlying_column(underlying, expected):
    assert configured({}, {"RUTW": underlying}).class_name("RUTW") == expected


@pytest.mark.parametrize(
    ("names", "expected"), [(["NDXP"], "NDXP"), (["NDX", "NDXP"], "NDX"), (["NDX"], "NDX")]
)
def test_a_root_with_its_own_book_or_hours_stays_a_class(names, expected):
    routed = configured({"books": {"far": BOOK | {"classes": names}}})
    timed = configured({"calendar": {"hours": [{"classes": names, "rth": "10:00-15:00"}]}})
    assert (routed.class_name("NDXP"), timed.class_name("NDXP")) == (expected, expected)
    assert hours(timed.calendar, expected, "2022-10-12") == "10:00-15:00"
    assert facts(routed, "NDXP") == f"{expected} 0.05 0.10 0.01 pm"
