import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.market.calendar.moments import resolve_time
from gateway.model.choices import Eligibility
from gateway.model.times import MINUTE
from tests.market.markets import Journaled, at, make_market

DAY = "2022-10-12T"
HALF_DAY = "2022-11-25T"


def rotations(market, name="SPX"):
    return "".join(each for each in Eligibility if market.option_class(name).rotation_due(each))


def trading(market, name="SPX"):
    return market.option_class(name).trading


@pytest.mark.parametrize(
    ("time", "session", "due"), [("05:00", "gth", "RBA"), ("10:00", "rth", "RBA"), ("16:30", "curb", "BA")]
)
def test_a_class_halts_and_resumes_in_any_session(time, session, due):
    market = make_market(DAY + time)
    assert [market.halt("SPX"), market.halt("SPX")] == [True, False]
    assert (trading(market), trading(market, "VIX"), rotations(market)) == (None, session, due)
    assert [market.resume("SPX"), market.resume("SPX")] == [True, False]
    assert trading(market) == session


def test_a_halt_without_a_duration_outlasts_the_day():
    market = make_market(DAY + "10:00")
    market.halt("SPX")
    market.advance(at("2022-10-17T10:00"))
    assert market.statuses()["SPX"] == ("rth", 20221017, True)


def test_a_timed_halt_ends_by_itself_and_is_never_shortened():
    market = make_market(DAY + "10:00")
    market.halt("SPX", 10 * MINUTE)
    market.advance(at(DAY + "10:01"))
    assert not market.halt("SPX", 10 * MINUTE)
    assert not market.halt("SPX", MINUTE)
    assert market.next_change_ns == at(DAY + "10:10")
    market.advance(at(DAY + "10:10") - 1)
    revision = market.revision
    assert trading(market) is None
    market.advance(at(DAY + "10:10"))
    assert (trading(market), rotations(market), market.statuses()["SPX"].halted) == ("rth", "", False)
    assert market.revision > revision
    assert market.halt("SPX", 10 * MINUTE)


@pytest.mark.parametrize(("minutes", "due"), [(14, "RBA"), (15, "BA"), (59, "BA"), (60, "")])
def test_a_timed_halt_reopens_only_for_orders_with_a_session_left(minutes, due):
    market = make_market(DAY + "16:00")
    market.halt("SPX", minutes * MINUTE)
    assert rotations(market) == due


@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize(
    ("time", "halts"),
    [
        (DAY + "05:00", False),
        (DAY + "09:30", False),
        (DAY + "09:30:00.001", True),
        (DAY + "15:25", True),
        (DAY + "15:25:00.001", False),
        (DAY + "16:30", False),
        (HALF_DAY + "12:25", True),
        (HALF_DAY + "12:25:00.001", False),
        ("2022-11-24T10:00", False),  # Thanksgiving's GTH
        ("2022-10-15T10:00", False),
    ],
)
def test_levels_1_and_2(level, time, halts):
    market = make_market(time)
    assert market.decline(level) is halts
    market.advance(at(time) + 15 * MINUTE - 1)
    assert {market.option_class(name).halted for name in ("SPX", "XYZ")} == {halts}
    assert {status.halted for status in market.statuses().values()} == {halts}
    market.advance(at(time) + 15 * MINUTE)
    assert not market.option_class("XYZ").halted


def test_each_level_halts_once_a_day():
    market = make_market(DAY + "10:00")
    assert market.decline(1)
    market.advance(at(DAY + "11:00"))
    assert [market.decline(level) for level in (1, 2, 2, 3, 3)] == [False, True, False, True, False]
    market.advance(at("2022-10-13T10:00"))
    assert market.decline(1)


@pytest.mark.parametrize(
    ("time", "reopens"),
    [
        (DAY + "09:30", DAY + "20:15"),
        (DAY + "16:59", DAY + "20:15"),
        (HALF_DAY + "13:14", "2022-11-27T20:15"),
    ],
)
def test_level_3_halts_until_the_next_trading_day(time, reopens):
    market = make_market(time)
    assert market.decline(3)
    assert not market.resume("SPX")
    assert (trading(market), trading(market, "XYZ"), rotations(market)) == (None, None, "")
    market.advance(at(reopens) - MINUTE)
    assert rotations(market) == "RBA"
    market.advance(at(reopens))
    assert trading(market) == "gth"


@pytest.mark.parametrize("time", [DAY + "05:00", DAY + "09:20", DAY + "17:00", HALF_DAY + "13:15"])
def test_level_3_does_nothing_outside_rth_and_curb(time):
    assert not make_market(time).decline(3)


def test_a_class_halt_outlasts_a_decline():
    market = make_market(DAY + "10:00")
    market.halt("SPX")
    market.decline(1)
    market.advance(at(DAY + "10:15"))
    assert (trading(market), trading(market, "VIX")) == (None, "rth")


def test_a_delayed_curb_queues_and_then_rotates():
    market = make_market(DAY + "10:00")
    assert [market.delay_curb(at(DAY + "16:30")) for _ in range(2)] == [True, False]
    assert (trading(market), rotations(market)) == ("rth", "BA")
    assert resolve_time("curb", market) == at(DAY + "16:30")
    assert [market.phase.day_ends_ns[each] for each in "RB"] == [at(DAY + "16:15"), at(DAY + "17:00")]
    market.advance(at(DAY + "16:15"))
    assert (market.phase.name, trading(market), rotations(market)) == ("queuing", None, "BA")
    market.advance(at(DAY + "16:30"))
    assert (trading(market), market.phase.opens_with_rotation, rotations(market)) == ("curb", True, "")
    assert not market.delay_curb(at(DAY + "16:30"))
    market.advance(at("2022-10-13T16:15"))
    assert (trading(market), market.phase.opens_with_rotation) == ("curb", False)


def test_a_delay_can_be_withdrawn_or_cut_short():
    market = make_market(DAY + "10:00")
    market.delay_curb(at(DAY + "16:30"))
    market.delay_curb(at(DAY + "16:15"))
    assert rotations(market) == ""
    market.delay_curb(at(DAY + "16:45"))
    market.advance(at(DAY + "16:20"))
    market.delay_curb(at(DAY + "16:20"))
    assert trading(market) == "curb"


def test_level_3_while_curb_is_awaited():
    market = make_market(DAY + "16:00")
    market.delay_curb(at(DAY + "16:30"))
    market.advance(at(DAY + "16:20"))
    assert market.decline(3)
    assert rotations(market) == ""


@pytest.mark.parametrize(
    ("now", "start", "message"),
    [
        (DAY + "16:15", DAY + "16:30", "Curb began at"),
        (DAY + "10:00", DAY + "16:14", "can start from 2022-10-12 16:15:00"),
        (DAY + "10:00", DAY + "17:00", "until before 2022-10-12 17:00:00"),
        (HALF_DAY + "10:00", HALF_DAY + "16:30", "has no Curb"),
    ],
)
def test_a_delay_that_cannot_be(now, start, message):
    market = make_market(now)
    with pytest.raises(ValueError, match=message):
        market.delay_curb(at(start))
    assert market.dirty.take() == {}


STEPS = [
    lambda market: market.halt("SPX"),
    lambda market: market.halt("XYZ", 30 * MINUTE),
    lambda market: market.resume("SPX"),
    lambda market: market.decline(1),
    lambda market: market.decline(3),
    lambda market: market.advance(market.next_change_ns),
    lambda market: market.advance(market.next_change_ns),
    lambda market: market.advance(market.now_ns + 300 * MINUTE),
]


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.sampled_from(STEPS), min_size=8, max_size=16))
def test_a_restarted_market_equals_one_that_kept_running(steps):
    def state(market):
        return market.statuses(), market.next_change_ns, rotations(market), market.halts.row, market.phase

    journaled = Journaled(DAY + "15:00")
    journaled.market.delay_curb(at(DAY + "16:30"))
    for step in steps:
        step(journaled.market)
        assert state(journaled.restarted()) == state(journaled.market)
