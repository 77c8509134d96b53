import pytest

from tests.orders.rig import brief
from tests.orders.venue_messages import SlowBook, bulk, cross, entry, refusals, story
from tests.risk.desk import SPX, exposure, limits, reconfigure, spread, verdict


def test_an_efid_must_be_the_clients_own(make_rig):
    rig = make_rig(limits(efids=["ONE", "TWO"]) | {"clients.B.efids": None})
    a, b = rig.firm("A"), rig.firm("B")
    assert verdict(a.order("one", "buy", 1, "1.00", header=[(115, "TWO")])) == "ok"
    assert verdict(a.order("two", "buy", 1, "1.00", header=[(115, "CCCC")])) == "efid_not_allowed"
    assert verdict(b.order("one", "buy", 1, "1.00")) == "ok"
    assert verdict(b.order("two", "buy", 1, "1.00", header=[(115, "ONE")])) == "efid_not_allowed"
    reconfigure(rig, efid_not_allowed=False)
    assert verdict(a.order("two", "buy", 1, "1.00", header=[(115, "CCCC")])) == "ok"


@pytest.mark.parametrize("name", ["SPX", "SPXW"])
def test_a_class_is_restricted_by_its_name_or_a_root(make_rig, name):
    a = make_rig(limits(restricted_class=[name])).firm("A")
    assert verdict(a.order("one", "buy", 1, "1.00", name=SPX)) == "restricted_class"
    assert verdict(a.order("one", "buy", 1, "1.00")) == "ok"


@pytest.mark.parametrize(
    "bad",
    [
        {"restricted_class": ["spx"]},
        {"rate_limit": -1},
        {"fat_finger": 2},
        {"activity_limit": [{"per": "firm", "window_ms": 1}]},
    ],
)
def test_a_bad_limit_is_refused_by_name(make_rig, bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        make_rig(limits(**bad))


def test_size_is_that_of_the_largest_leg(make_rig):
    a = make_rig(limits(max_order_size=100)).firm("A")
    one_by_two = ((1, "XYZ221118C50"), (-2, "XYZ221118C55"))
    assert verdict(a.order("one", "buy", 100, "1.00")) == "ok"
    assert "101 contracts, and the limit is 100" in a.order("two", "buy", 101, "1.00")[0][58]
    assert verdict(a.replace("two", "one", 101, "1.00")) == "max_order_size"
    assert verdict(spread(a, "three", 50, "1.00", one_by_two)) == "ok"
    assert verdict(spread(a, "four", 51, "1.00", one_by_two)) == "max_order_size"


def test_size_has_a_default_and_zero_turns_it_off(rig):
    a = rig.firm("A")
    assert verdict(a.order("one", "buy", 25_000, "1.00")) == "ok"
    assert verdict(a.order("two", "buy", 25_001, "1.00")) == "max_order_size"
    reconfigure(rig, max_order_size=0)
    assert verdict(a.order("two", "buy", 999_999, "1.00")) == "ok"


def test_a_quote_is_judged_by_its_open_size_however_much_it_has_traded(make_rig):
    rig = make_rig(limits(max_order_size=10, max_notional=1000))
    a = rig.firm("A")
    bulk(a, "Q1", entry("E", bid=(10, "1.00")))
    rig.firm("B").order("hit", "sell", 9, "1.00")
    assert refusals(bulk(a, "Q2", entry("E", bid=(10, "1.00")))[-1]) == []
    assert refusals(bulk(a, "Q3", entry("E", bid=(11, "0.50")))[-1]) == [("E", "1", "max_order_size")]
    assert refusals(bulk(a, "Q4", entry("E", bid=(10, "1.01")))[-1]) == [("E", "1", "max_notional")]


def test_open_orders_count_both_halves_of_a_cross_and_no_replace(make_rig):
    rig = make_rig(limits(max_open_orders=2))
    a = rig.firm("A")
    a.order("one", "buy", 1, "0.50")
    assert [report.reason for report in cross(a, "1.00")] == ["max_open_orders"] * 2
    SlowBook(rig)
    assert a.replace("two", "one", 2, "0.50") + a.order("three", "buy", 1, "0.50") == []
    assert verdict(a.order("four", "buy", 1, "0.50")) == "max_open_orders"


def test_notional_is_exact_and_a_credit_counts_like_a_debit(make_rig):
    a = make_rig(limits(max_notional=1000)).firm("A")
    reverse = ((-1, "XYZ221118C50"), (1, "XYZ221118C55"))
    assert verdict(a.order("one", "sell", 10, "1.00")) == "ok"
    assert "$1001.00, and the limit is $1000.00" in a.order("two", "sell", 7, "1.43")[0][58]
    assert verdict(spread(a, "two", 10, "-1.00", reverse)) == "ok"
    assert verdict(spread(a, "three", 10, "-1.01", reverse)) == "max_notional"


@pytest.mark.parametrize("key", ["max_notional", "credit_limit"])
def test_an_order_without_a_limit_price_cannot_get_round_a_dollar_limit(make_rig, key):
    rig = make_rig(limits(**{key: 1000}))
    rig.firm("B").order("offer", "sell", 100, "2.00")
    a = rig.firm("A")
    assert verdict(a.order("one", "buy", 1, None)) == key
    assert verdict(a.order("one", "buy", 1, None, {40: 3, 99: "2.50"})) == key
    assert verdict(a.order("one", "buy", 1, "1.00")) == "ok"
    assert verdict(a.replace("two", "one", 1, None, {40: 1})) == key


def test_credit_is_reserved_then_spent_or_released_and_starts_afresh_each_day(make_rig):
    rig = make_rig(limits(credit_limit=1500))
    rig.firm("B").order("offer", "sell", 4, "0.90")
    rig.firm("A").order("one", "buy", 10, "1.00", {59: 1})
    rig.restart()
    a = rig.firm("A")
    assert exposure(rig) == (1, 600, 360)
    assert verdict(a.order("two", "buy", 541, "0.01")) == "credit_limit"
    assert verdict(a.order("two", "buy", 540, "0.01")) == "ok"
    rig.move_clock("2022-10-12T16:30")
    assert exposure(rig) == (1, 600, 360)
    rig.move_clock("2022-10-13T10:00")
    assert exposure(rig) == (1, 600, 0)
    rig.restart()
    assert exposure(rig) == (1, 600, 0)


def test_a_cross_needs_credit_for_both_halves(make_rig):
    rig = make_rig(limits(credit_limit=1999))
    assert verdict(cross(rig.firm("A"), "1.00")) == "credit_limit"
    reconfigure(rig, credit_limit=2000)
    assert verdict(cross(rig.firm("A"), "1.00")) == "ok"


def test_an_unanswered_replace_reserves_the_larger_of_its_terms(make_rig):
    rig = make_rig(limits(credit_limit=1500))
    a = rig.firm("A")
    a.order("one", "buy", 10, "1.00")
    book = SlowBook(rig)
    a.replace("two", "one", 2, "1.00")
    assert verdict(a.order("other", "buy", 6, "1.00")) == "credit_limit"
    assert verdict(a.replace("three", "two", 16, "1.00")) == "credit_limit"
    a.replace("three", "two", 15, "1.00")
    a.replace("four", "three", 3, "1.00")
    assert exposure(rig) == (1, 1500, 0)
    book.answer()
    assert exposure(rig) == (1, 300, 0)
    a.cancel("x", "four")
    assert exposure(rig) == (1, 300, 0)
    book.answer()
    assert exposure(rig) == (0, 0, 0)


def test_a_limit_set_later_meets_the_true_exposure_and_lets_orders_shrink(rig):
    a = rig.firm("A")
    a.order("one", "buy", 100, "1.00")
    a.order("stop", "buy", 10, None, {40: 3, 99: "2.00"})
    assert exposure(rig) == (2, 12_000, 0)
    reconfigure(rig, credit_limit=100, max_notional=100, max_order_size=1, max_open_orders=1)
    reconfigure(rig, restricted_class=("XYZ",), efids=("OTHER",))
    assert verdict(a.replace("two", "one", 90, "0.99")) == "ok"
    assert verdict(a.replace("less", "stop", 9, None)) == "ok"
    assert verdict(a.replace("three", "two", 91, "0.99")) == "efid_not_allowed"
    reconfigure(rig, restricted_class=(), efids=("AAAA",), max_notional=0)
    assert verdict(a.replace("three", "two", 90, "1.00")) == "credit_limit"


def test_a_bust_gives_its_dollars_back(rig):
    rig.firm("B").order("offer", "sell", 4, "1.00")
    (accepted, _) = rig.firm("A").order("one", "buy", 4, "1.00")
    order = rig.core.store.orders[int(accepted[37])]
    rig.batch(lambda: rig.core.store.risk.executed(order, -1, 10_000))
    rig.restart()
    assert exposure(rig) == (0, 0, 300)


def test_over_the_rate_orders_are_refused_replaces_cancel_and_cancels_pass(make_rig):
    rig = make_rig(limits(rate_limit=2))
    a = rig.firm("A")
    a.order("one", "buy", 1, "1.00")
    rig.wait(0.5)
    a.order("two", "buy", 1, "1.00")
    rig.move_clock("2022-10-12T11:00")
    rig.wait(0.499)
    assert a.order("three", "buy", 1, "1.00")[0][58].startswith("K: rate_limit: ")
    assert brief(a.replace("new", "one", 2, "1.00")) == [("new", "4", None)]
    assert brief(a.cancel("x", "two")) == [("x", "4", None)]
    assert verdict(rig.firm("B").order("one", "buy", 1, "1.00")) == "ok"
    rig.wait(0.001)
    assert [verdict(a.order(name, "buy", 1, "1.00")) for name in "pq"] == ["ok", "rate_limit"]
    rig.wait(-30)
    assert verdict(a.order("q", "buy", 1, "1.00")) == "ok"


def test_over_the_rate_a_bulk_message_pulls_the_quotes_it_would_have_replaced(make_rig):
    a = make_rig(limits(rate_limit=1)).firm("A")
    assert refusals(bulk(a, "Q1", entry("E", bid=(1, "1.00"), offer=(1, "1.10")))[-1]) == []
    reports = bulk(a, "Q2", entry("E", bid=(1, "0.90")))
    assert story(reports) == [("Q1:E:B", "4", "rate_limit"), ("Q2:E:B", "8", "rate_limit")]


def test_no_amount_of_trading_overflows_the_journal(make_rig):
    counted = [{"per": "efid", "window_ms": 1000, "executions": 1000}]
    rig = make_rig(limits(max_order_size=0, activity_limit=counted))
    a = rig.firm("A")
    for _ in range(100):  # 200 fills of $10 trillion pass 2**64 ten-thousandths
        a.order("sell", "sell", 999_999, "100000")
        assert a.order("buy", "buy", 999_999, "100000")[-1][150] == "2"
    rig.restart()
    assert exposure(rig) == (0, 0, 10**14)
