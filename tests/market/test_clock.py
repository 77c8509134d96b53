import pytest

from gateway.market.calendar.moments import resolve_time
from gateway.market.clock import MarketClock
from tests.market.markets import at, make_market


def test_a_wall_clock_never_goes_back():
    clock = MarketClock(None, 0, 100)
    assert [clock.now(wall) for wall in (150, 120, 160)] == [150, 150, 160]
    assert (clock.simulated, clock.wall_wait_ns(200, 160)) == (False, 40)


def test_a_wall_clock_moved_ahead_waits_for_wall_time():
    clock = MarketClock(None, 1, 100)
    clock.move_to(500, 100)
    assert (clock.now(200), clock.wall_wait_ns(600, 200), clock.now(501)) == (500, 400, 501)


def test_a_frozen_clock_moves_only_forward_and_only_when_told():
    clock = MarketClock(1000, 0, 5)
    assert (clock.now(10**18), clock.wall_wait_ns(1001, 6), clock.wall_wait_ns(1000, 6)) == (1000, None, 0)
    clock.move_to(2000, 7)
    clock.move_to(1500, 8)
    assert clock.now(9) == 2000


@pytest.mark.parametrize("speed", [0.1, 1, 7, 3600.0])
def test_the_wait_is_exact_at_any_speed(speed):
    start = at("2022-10-12T10:00")
    clock = MarketClock(start, speed, 0)
    clock.move_to(start + 10**12, 50)
    due = start + 10**17 + 1
    woken = 60 + clock.wall_wait_ns(due, 60)
    assert clock.now(woken - 1) < due <= clock.now(woken)


@pytest.mark.parametrize("speed", [-1, float("nan"), float("inf")])
def test_an_impossible_speed(speed):
    with pytest.raises(ValueError, match="zero or more"):
        MarketClock(0, speed, 0)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2022-11-28T10:00", "2022-11-28T10:00-05:00"),
        ("2022-11-28 15:00z", "2022-11-28T10:00"),
        ("2023-11-05T01:30-05:00", "2023-11-05T06:30Z"),
        ("16:14:59", "2022-11-24T16:14:59"),
        ("9:30", "2022-11-24T09:30"),
        ("gth", "2022-11-24T21:00"),  # in progress
        (" RTH ", "2022-11-25T09:30"),
        ("curb", "2022-11-28T16:15"),  # the half day has none
    ],
)
def test_times_as_typed(text, expected):
    assert resolve_time(text, make_market("2022-11-24T21:00")) == at(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is not a time"),
        ("noon", "'noon' is not a time: write"),
        ("25:00", "hour must be in"),
        ("2023-02-29T10:00", "out of range"),
        ("9999-12-31T23:59", "outside the calendar"),
        ("0001-01-01T00:00+10:00", "outside the calendar"),
        ("2023-03-12T02:30", "the clocks change"),
        ("2023-11-05T01:30", "the clocks change"),
    ],
)
def test_what_is_not_a_time(text, message):
    with pytest.raises(ValueError, match=message):
        resolve_time(text, make_market("2022-10-12T10:00"))


def test_a_session_that_never_comes():
    market = make_market(
        "2022-10-12T10:00", calendar={"hours": [{"schedule": "all_sessions", "curb": "none"}]}
    )
    with pytest.raises(ValueError, match="no curb session"):
        resolve_time("curb", market)
