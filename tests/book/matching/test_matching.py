import pytest

from gateway.model.lifecycle import Status
from gateway.model.terms import Instructions
from tests.book.venue import XYZ55, Venue


@pytest.fixture
def venue():
    """Two sells of five at 1.00, then one at 1.05."""
    venue = Venue()
    venue.sell("far", 5, "1.05")
    venue.sell("first", 5, "1.00")
    venue.sell("second", 5, "1.00")
    return venue


def next_in_line(venue):
    return venue.buy("probe", 1, None)[1].split()[0]


def test_price_then_time_at_the_resting_price(venue):
    assert venue.buy("b", 12, "1.10") == [
        "b accepted",
        *["first 5@1.00 A", "b 5@1.00 R"],
        *["second 5@1.00 A", "b 5@1.00 R"],
        *["far 2@1.05 A", "b 2@1.05 R"],
    ]
    assert (venue.orders["b"].status, venue.orders["far"].leaves) == (Status.FILLED, 3)


def test_the_highest_bid_goes_first_and_a_remainder_rests():
    venue = Venue()
    for name, price in [("low", "0.98"), ("high", "1.00"), ("middle", "0.99")]:
        venue.buy(name, 1, price)
    assert venue.sell("s", 3, "0.99")[1::2] == ["high 1@1.00 A", "middle 1@0.99 A"]
    assert venue.buy("b", 1, "1.00")[1] == "s 1@0.99 A"


def test_a_tick_short_or_another_series_does_not_trade(venue):
    assert venue.buy("short", 1, "0.99") == ["short accepted"]
    assert venue.buy("other", 1, "1.00", XYZ55) == ["other accepted"]


def test_a_market_order_sweeps_and_the_rest_is_cancelled(venue):
    assert venue.buy("m", 16, None)[-2:] == ["m 5@1.05 R", "m no_liquidity"]
    assert venue.events.last_cause == "the market order could not trade 1 of its 16"


@pytest.mark.parametrize("tif", ["day", "ioc", "fok"])
def test_a_market_order_with_no_opposite_quote_is_never_accepted(venue, tif):
    assert venue.sell("m", 1, None, tif=tif) == ["m rejected no_market"]
    assert venue.orders["m"].status is Status.REJECTED


def test_ioc_takes_what_it_can(venue):
    assert venue.buy("i", 11, "1.00", tif="ioc")[-2:] == ["i 5@1.00 R", "i no_liquidity"]
    assert venue.sell("s", 1, "1.00") == ["s accepted"]


@pytest.mark.parametrize(("price", "available"), [("1.00", 10), ("1.05", 15), (None, 15)])
def test_fok_trades_all_or_nothing(venue, price, available):
    assert venue.buy("kill", available + 1, price, tif="fok") == ["kill accepted", "kill no_liquidity"]
    venue.buy("fill", available, price, tif="fok")
    assert venue.orders["fill"].status is Status.FILLED


def test_fok_counts_what_fills_replaces_and_cancels_left(venue):
    venue.buy("b", 1, "1.00")
    venue.replace("second", 3, "1.00")
    venue.cancel("far")
    assert venue.buy("kill", 8, "1.05", tif="fok")[1] == "kill no_liquidity"
    assert venue.buy("fill", 7, "1.05", tif="fok")[-1] == "fill 3@1.00 R"


@pytest.mark.parametrize("gone", "abc")
def test_a_cancel_anywhere_in_a_queue_keeps_the_rest_in_order(gone):
    venue = Venue()
    for name in "abc":
        venue.sell(name, 1, "1.00")
    assert venue.cancel(gone) == [f"{gone} cancelled"]
    venue.sell("d", 1, "1.00")
    assert [line[0] for line in venue.buy("x", 3, "1.00")[1::2]] == [n for n in "abcd" if n != gone]


@pytest.mark.parametrize(
    ("quantity", "fields", "expected"),
    [
        (4, {}, "first"),
        (5, {"instructions": Instructions(max_floor=2)}, "first"),
        (5, {"stop_price": 100}, "first"),
        (5, {}, "second"),
        (6, {}, "second"),
        (6, {"instructions": Instructions(max_floor=2)}, "second"),
    ],
)
def test_replace_priority(venue, quantity, fields, expected):
    assert venue.replace("first", quantity, "1.00", **fields)[0] == "first replaced"
    assert next_in_line(venue) == expected


def test_a_new_price_loses_priority_even_with_a_lower_quantity(venue):
    venue.replace("far", 4, "1.00")
    assert venue.buy("b", 11, "1.00")[1::2] == ["first 5@1.00 A", "second 5@1.00 A", "far 1@1.00 A"]


@pytest.mark.parametrize(("quantity", "leaves"), [(7, 4), (4, 1), (3, 0), (2, 0)])
def test_a_change_of_size_applies_to_the_leaves(venue, quantity, leaves):
    venue.buy("b", 3, "1.00")
    assert venue.replace("first", quantity, "1.00") == ["first replaced" if leaves else "first cancelled"]
    assert venue.orders["first"].leaves == leaves


@pytest.mark.parametrize("price", ["1.00", None])
def test_a_replace_can_make_an_order_marketable(venue, price):
    venue.buy("b", 2, "0.90")
    assert venue.replace("b", 2, price) == ["b replaced", "first 2@1.00 A", "b 2@1.00 R"]


def test_a_refused_replace_changes_nothing(venue):
    terms = venue.orders["first"].terms
    assert venue.replace("first", 9, None) == ["first refused no_market"]
    assert (venue.orders["first"].terms, venue.orders["first"].leaves) == (terms, 5)
    assert next_in_line(venue) == "first"


def test_a_par_order_never_meets_the_book(venue):
    assert venue.buy("par", 1, "1.10", direct_to_par=True) == ["par accepted"]
    assert venue.sell("market", 1, None, direct_to_par=True) == ["market accepted"]
    assert venue.replace("par", 2, "1.20") == ["par replaced"]
    assert venue.sell("m", 1, None) == ["m rejected no_market"]
    assert venue.cancel("market") == ["market cancelled"]
    assert "par expired" in venue.clock("16:00")
