"""Hours, holidays and entry windows, read off the market as time passes."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.market.calendar.days import DayKind
from gateway.model.choices import Eligibility, TradingSession
from gateway.model.times import MINUTE, to_eastern
from tests.market.markets import at, make_calendar, make_market

R, B, A = Eligibility


def describe(phase):
    takes = (phase.takes_orders, phase.takes_cancels, phase.takes_standing_cancels)
    note = {(False, True, True): "+cancels", (False, False, True): "+gtc"}.get(takes, "")
    assert note or set(takes) == {phase.name != "closed"}
    return f"{to_eastern(phase.start_ns):%d %H:%M} {phase.name}{note} {phase.trade_date % 100}"


def walk(start, end, name="SPX", calendar=None):
    """Each phase that begins after `start` and by `end`: day, time, name, and the trade date's day."""
    market = make_market(start, calendar=calendar)
    option_class, seen = market.option_class(name), []
    while (due := market.next_change_ns) <= at(end):
        before = option_class.phase
        market.advance(due - 1)
        assert option_class.phase is before
        market.advance(due)
        if option_class.phase is not before:
            assert option_class.phase.start_ns == before.end_ns == due
            seen.append(describe(option_class.phase))
    return ", ".join(seen)


@pytest.mark.parametrize("name", ["SPX", "VIX", "XSP"])
def test_an_all_sessions_day(name):
    assert walk("2022-10-11T19:00", "2022-10-12T19:00", name) == (
        "11 20:00 queuing 12, 11 20:15 gth 12, 12 09:15 queuing 12, 12 09:30 rth 12, "
        "12 16:15 curb 12, 12 17:00 closed+gtc 12, 12 17:15 closed 13"
    )


def test_an_equity_day():
    assert walk("2022-10-11T19:00", "2022-10-12T21:00", "XYZ") == (
        "12 07:30 queuing 12, 12 09:30 rth 12, 12 16:00 queuing 12, "
        "12 17:00 closed+gtc 12, 12 17:15 closed 13"
    )


def test_mondays_gth_starts_on_sunday():
    assert walk("2022-10-14T18:00", "2022-10-17T00:00") == "16 20:00 queuing 17, 16 20:15 gth 17"


def test_gth_ends_later_from_august_2024():
    assert walk("2024-08-23T09:00", "2024-08-23T09:29") == "23 09:15 queuing 23"
    assert walk("2024-08-26T09:00", "2024-08-26T09:29") == "26 09:25 queuing 26"


def test_a_monday_domestic_holiday_has_two_gth_sessions():
    assert walk("2022-05-27T18:00", "2022-05-31T09:30") == (
        "29 20:00 queuing 31, 29 20:15 gth 31, 30 11:30 closed+cancels 31, 30 11:45 closed 31, "
        "30 20:00 queuing 31, 30 20:15 gth 31, 31 09:15 queuing 31, 31 09:30 rth 31"
    )
    assert walk("2022-05-27T18:00", "2022-05-31T08:00", "XYZ") == "31 07:30 queuing 31"


def test_a_friday_domestic_holiday_resumes_on_sunday():
    assert walk("2026-07-02T18:00", "2026-07-06T00:00") == (
        "02 20:00 queuing 6, 02 20:15 gth 6, 03 11:30 closed+cancels 6, 03 11:45 closed 6, "
        "05 20:00 queuing 6, 05 20:15 gth 6"
    )


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ("2023-04-06", "2023-04-10", "09 20:00 queuing 10, 09 20:15 gth 10"),  # Good Friday
        ("2024-12-24", "2024-12-26", "25 20:00 queuing 26, 25 20:15 gth 26"),
        ("2022-12-30", "2023-01-03", "02 20:00 queuing 3, 02 20:15 gth 3"),  # observed
        ("2018-12-04", "2018-12-06", "05 20:00 queuing 6, 05 20:15 gth 6"),  # unscheduled
    ],
)
def test_no_session_leads_into_an_international_holiday(start, end, expected):
    assert walk(f"{start}T18:00", end) == expected


def test_a_half_day_has_no_curb():
    day = ("2022-11-25T10:00", "2022-11-25T23:00")
    assert walk(*day) == "25 13:15 closed+gtc 25, 25 17:15 closed 28"
    assert walk(*day, "XYZ") == "25 13:00 queuing 25, 25 13:15 closed+gtc 25, 25 17:15 closed 28"
    assert TradingSession.CURB in make_market(day[0]).option_class("SPX").sessions


def test_the_special_days_of_a_year():
    calendar, kinds = make_calendar(), {}
    for ordinal in range(date(2025, 1, 1).toordinal(), date(2026, 1, 1).toordinal()):
        if (day := date.fromordinal(ordinal)).weekday() < 5:
            kinds.setdefault(calendar.day(day).kind, []).append(f"{day:%m%d}")
    assert " ".join(kinds[DayKind.DOMESTIC_HOLIDAY]) == "0120 0217 0526 0619 0704 0901 1127"
    assert " ".join(kinds[DayKind.CLOSED]) == "0101 0109 0418 1225"
    assert " ".join(kinds[DayKind.HALF]) == "0703 1128 1224"


@pytest.mark.parametrize(
    ("day", "kind"),
    [
        ("2021-12-31", DayKind.FULL),  # a Saturday New Year is not observed
        ("2021-12-24", DayKind.CLOSED),
        ("2021-06-18", DayKind.FULL),  # before Juneteenth was kept
        ("2022-06-20", DayKind.DOMESTIC_HOLIDAY),
        ("2026-07-02", DayKind.FULL),
        ("2012-10-29", DayKind.CLOSED),
        ("2099-11-26", DayKind.DOMESTIC_HOLIDAY),
    ],
)
def test_observed_dates(day, kind):
    assert make_calendar().day(date.fromisoformat(day)).kind is kind


@pytest.mark.parametrize(
    ("sunday", "opens"), [("2023-03-12", "2023-03-13T00:15Z"), ("2022-11-06", "2022-11-07T01:15Z")]
)
def test_gth_keeps_to_eastern_time_when_the_clocks_change(sunday, opens):
    market = make_market(f"{sunday}T00:30")
    market.advance(at(opens) - 1)
    assert market.phase.name == "queuing"
    market.advance(at(opens))
    assert market.phase.name == "gth"


@pytest.mark.parametrize(
    ("now", "name", "ends"),
    [
        ("2022-10-11T20:00", "SPX", ("2022-10-12T16:15", "2022-10-12T17:00", "2022-10-12T17:00")),
        ("2022-10-12T16:15", "SPX", (None, "2022-10-12T17:00", "2022-10-12T17:00")),
        ("2022-10-12T17:00", "SPX", (None, None, None)),
        ("2022-05-30T10:00", "SPX", ("2022-05-31T16:15", "2022-05-31T17:00", "2022-05-31T17:00")),
        ("2022-11-25T13:14", "SPX", ("2022-11-25T13:15",) * 3),
        ("2022-10-12T15:59", "XYZ", ("2022-10-12T16:00",) * 3),
        ("2022-10-12T16:00", "XYZ", (None, None, None)),
    ],
)
def test_when_day_orders_end(now, name, ends):
    option_class = make_market(now).option_class(name)
    assert [option_class.day_ends_ns(each) for each in (R, B, A)] == [end and at(end) for end in ends]


@pytest.mark.parametrize(
    ("now", "due", "settings_session", "rotated"),
    [
        ("2022-10-11T20:00", "RBA", "gth", False),
        ("2022-10-11T20:15", "RBA", "gth", True),
        ("2022-10-12T09:29:59", "RBA", "rth", False),
        ("2022-10-12T09:30", "", "rth", True),
        ("2022-10-12T16:15", "", "curb", False),
        ("2022-10-12T17:00", "", "gth", False),
    ],
)
def test_rotations_and_whose_settings_apply(now, due, settings_session, rotated):
    spx = make_market(now).option_class("SPX")
    assert "".join(filter(spx.rotation_due, Eligibility)) == due
    assert (spx.phase.settings_session, spx.phase.opens_with_rotation) == (settings_session, rotated)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.integers(0, 20_000), max_size=8))
def test_a_market_advanced_equals_one_built_at_that_time(jumps_in_minutes):
    market = make_market("2022-11-21T00:00")
    equity = market.option_class("XYZ")
    for minutes in jumps_in_minutes:
        market.advance(market.now_ns + minutes * MINUTE)
        fresh = make_market(to_eastern(market.now_ns).isoformat())
        assert (market.phase, equity.phase) == (fresh.phase, fresh.option_class("XYZ").phase)
        assert market.now_ns < market.next_change_ns == fresh.next_change_ns


def test_the_ends_of_the_calendar():
    assert make_market("2000-01-01T00:00").phase.trade_date == 20000103
    market = make_market("2099-12-31T23:59")
    for outside in (lambda: make_market("1999-12-31T23:59"), lambda: market.advance(10**30)):
        with pytest.raises(ValueError, match="covers the years 2000 to 2099"):
            outside()
    assert market.now_ns == at("2099-12-31T23:59")


def test_configured_days():
    calendar = {"closures": ["2022-10-12"], "half_days": [date(2022, 10, 13)], "full_days": ["2022-11-25"]}
    assert walk("2022-10-11T18:00", "2022-10-13T14:00", calendar=calendar) == (
        "12 20:00 queuing 13, 12 20:15 gth 13, 13 09:15 queuing 13, 13 09:30 rth 13, 13 13:15 closed+gtc 13"
    )
    assert make_market("2022-11-25T16:30", calendar=calendar).phase.name == "curb"
    holiday = make_market("2022-10-12T11:00", calendar={"domestic_holidays": ["2022-10-12"]})
    assert (holiday.phase.name, holiday.phase.trade_date) == ("gth", 20221013)


def test_a_class_joins_all_sessions_on_a_date():
    calendar = {"hours": [{"classes": ["RUT"], "from": "2026-02-09", "schedule": "all_sessions"}]}
    market = make_market("2026-02-06T16:30", calendar=calendar)
    rut = market.option_class("RUT")
    assert (rut.sessions, rut.trading) == ({TradingSession.RTH}, None)
    market.advance(at("2026-02-09T09:20"))
    assert (rut.sessions, rut.trading) == (set(TradingSession), TradingSession.GTH)


def test_an_equity_class_with_short_extended_sessions():
    calendar = {"hours": [{"classes": ["XYZ"], "gth": "07:30-09:25", "curb": "16:00-16:15"}]}
    assert walk("2026-05-22T18:00", "2026-05-26T17:00", "XYZ", calendar) == (  # over Memorial Day
        "26 07:30 gth 26, 26 09:25 queuing 26, 26 09:30 rth 26, 26 16:00 curb 26, "
        "26 16:15 queuing 26, 26 17:00 closed+gtc 26"
    )


def test_a_curb_on_half_days_is_only_for_classes_that_have_a_curb():
    changes = [
        {"schedule": "all_sessions", "half_day_curb": "13:15-13:30"},
        {"classes": ["VIX"], "curb": "none"},
    ]
    day, calendar = ("2026-11-27T10:00", "2026-11-27T14:00"), {"hours": changes}
    assert walk(*day, "SPX", calendar) == "27 13:15 curb 27, 27 13:30 closed+gtc 27"
    assert walk(*day, "VIX", calendar) == "27 13:15 queuing 27, 27 13:30 closed+gtc 27"


def test_a_late_closing_class_closes_late_on_half_days_too():
    calendar = {"hours": [{"classes": ["SPY", "QQQ"], "rth": "09:30-16:15"}]}
    market = make_market("2022-11-25T10:00", calendar=calendar)
    assert market.option_class("SPY").phase is market.option_class("QQQ").phase
    assert market.option_class("SPY").phase.rth_close_ns == at("2022-11-25T13:15")


def test_a_curb_that_does_not_follow_on_from_rth_has_a_rotation():
    calendar = {"hours": [{"schedule": "all_sessions", "curb": "16:30-17:00"}]}
    spx = make_market("2022-10-12T16:20", calendar=calendar).option_class("SPX")
    assert (spx.phase.name, spx.rotation_due(R), spx.rotation_due(B)) == ("queuing", False, True)


def test_configured_hours_outlast_a_later_built_in_change():
    calendar = {"hours": [{"schedule": "all_sessions", "gth": "20:15-09:00"}]}
    assert walk("2024-08-26T08:00", "2024-08-26T09:29", calendar=calendar) == "26 09:00 queuing 26"


def own(**keys):
    return {"hours": [{"classes": ["XYZ"], **keys}]}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"closure": []}, "unknown field `closure`"),
        ({"half_days": ["2022-10-15"]}, "`half_days` has 2022-10-15, a Saturday"),
        ({"closures": ["2022-10-12"], "half_days": ["2022-10-12"]}, "in both `closures` and `half_days`"),
        ({"closures": ["2202-10-12"]}, "outside the calendar"),
        ({"hours": [{"rth": "09:30-16:15"}]}, "whose hours"),
        ({"hours": [{"classes": ["spy"]}]}, "in capitals"),
        (own(rth="none"), "`rth` must look like"),
        (own(gth="07:30-25:00"), "`gth` needs a time"),
        (own(gth="07:30-09:45"), "XYZ: gth closes at 09:45, but rth opens at 09:30"),
        (own(curb="16:00-16:00"), "curb opens at 16:00, but curb closes at 16:00"),
        (own(curb="16:00-17:30"), "curb closes at 17:30, but cancels end at 17:15"),
        (own(curb="16:00-16:15", half_day_curb="12:00-12:15"), "on a half day, rth closes at 13:00"),
        (own(entry_opens="10:00", **{"from": "2026-01-05"}), "from 2026-01-05: entry opens at 10:00"),
    ],
)
def test_a_calendar_that_makes_no_sense_is_refused(table, message):
    with pytest.raises(ValueError, match=message):
        make_calendar(table)
