import pytest

from gateway.risk.activity import SLICES_PER_WINDOW
from tests.orders.rig import brief
from tests.orders.venue_messages import SlowBook
from tests.risk.desk import SPX, exposure, kill, limits, reset, spread, verdict


def activity(per="class", window_ms=60_000, **values):
    return limits(efids=["ONE", "TWO"], activity_limit=[{"per": per, "window_ms": window_ms, **values}])


def hit(rig, quantity=1):
    rig.firm("B").order("hit", "sell", quantity, "1.00", {59: 3})
    return brief(rig.firm("A").read())


@pytest.mark.parametrize("limit", [{"contracts": 6}, {"notional": 600}, {"executions": 2}])
def test_reaching_an_activity_limit_cancels_and_locks_out_its_class_across_restarts(make_rig, limit):
    rig = make_rig(activity(**limit))
    rig.firm("A").order("one", "buy", 20, "1.00")
    rig.firm("A").order("spx", "buy", 1, "1.00", name=SPX)
    assert hit(rig, 5) == [("one", "1", None)]
    rig.restart()
    rig.firm("A")
    assert hit(rig) == [("one", "1", None), ("one", "4", "activity_limit")]
    rig.restart()
    a = rig.firm("A")
    assert verdict(a.order("two", "buy", 20, "1.00", {7692: "S"})) == "locked_out"
    assert verdict(a.replace("more", "spx", 2, "1.00")) == "ok"
    reset(rig, client="A")
    assert verdict(a.order("two", "buy", 20, "1.00")) == "ok"
    assert hit(rig, 5) == [("two", "1", None)]


def test_an_efid_limit_spans_classes_and_counts_every_leg(make_rig):
    rig = make_rig(activity("efid", contracts=4))
    a = rig.firm("A")
    a.order("spx", "buy", 1, "1.00", name=SPX)
    a.order("other", "buy", 1, "1.00", name=SPX, header=[(115, "TWO")])
    spread(rig.firm("B"), "offer", 2, "1.00", side=2)
    assert brief(spread(a, "one", 2, "1.00"))[-1] == ("spx", "4", "activity_limit")
    assert list(rig.core.clients["A"].orders) == ["other"]


@pytest.mark.parametrize(("later", "trips"), [("10:00:59.999", True), ("10:01:00", False)])
def test_a_fill_leaves_the_window_on_time(make_rig, later, trips):
    rig = make_rig(activity(executions=2))
    rig.firm("A").order("one", "buy", 20, "1.00")
    hit(rig)
    rig.move_clock(f"2022-10-12T{later}")
    assert (("one", "4", "activity_limit") in hit(rig)) == trips


def test_a_window_stays_small_and_goes_when_it_is_empty(make_rig):
    rig = make_rig(activity(window_ms=1000, executions=10**6))
    rig.firm("A").order("one", "buy", 1000, "1.00")
    for step in range(400):
        rig.batch(lambda: rig.core.move_clock(rig.core.market.now_ns + 4_000_000))
        hit(rig)
        (window,) = rig.core.store.risk.activity.current(rig.core.market.now_ns)
        assert len(window.row.slices) <= SLICES_PER_WINDOW + 1
        assert min(step + 1, 250) <= window.executions <= 253
    rig.move_clock("2022-10-13T10:00")
    rig.restart()
    assert rig.core.store.risk.activity.current(0) == []


def test_a_kill_switch_refuses_waiting_replaces_and_follows_the_one_at_the_book(rig):
    a = rig.firm("A")
    a.order("one", "buy", 5, "1.00")
    book = SlowBook(rig)
    a.replace("two", "one", 6, "1.00")
    a.replace("three", "two", 7, "1.00")
    a.order("unanswered", "buy", 1, "1.00")
    kill(rig, client="A")
    assert brief(a.read()) == [("three", "9", "operator")]
    assert exposure(rig) == (2, 700, 0)
    assert verdict(a.replace("four", "two", 1, "1.00")) == "locked_out"
    book.answer()
    assert {("two", "4", "operator"), ("unanswered", "4", "operator")} <= set(brief(a.read()))
    assert (rig.core.clients["A"].orders, exposure(rig)) == ({}, (0, 0, 0))


def test_a_kill_switch_cancels_when_the_market_is_closed(rig):
    rig.firm("A").order("one", "buy", 5, "1.00", {59: 1})
    rig.move_clock("2022-10-12T18:00")
    kill(rig, efid="AAAA")
    assert brief(rig.firm("A").read()) == [("one", "4", "operator")]


def test_lifting_a_wide_kill_switch_leaves_a_narrow_one(rig):
    kill(rig, class_name="XYZ")
    kill(rig, client="A", class_name="XYZ")
    assert verdict(rig.firm("B").order("one", "buy", 1, "1.00", {7692: "F"})) == "locked_out"
    reset(rig, class_name="XYZ")
    assert verdict(rig.firm("B").order("one", "buy", 1, "1.00")) == "ok"
    assert verdict(rig.firm("A").order("one", "buy", 1, "1.00")) == "locked_out"
