"""Post Only, with Cancel Back and Price Adjust."""

import pytest

from tests.book.venue import REVERSE, VERTICAL, XYZ55, Venue, made

ADJUST = {"post_only": True, "price_adjust": True}


def test_an_order_or_a_replace_that_would_take_is_refused_and_changes_nothing():
    venue = Venue()
    venue.sell("s", 1, "1.00")
    assert venue.buy("locks", 1, "1.00", post_only=True) == ["locks rejected post_only"]
    assert venue.buy("p", 1, "0.99", post_only=True) == ["p accepted"]
    venue.buy("behind", 1, "0.99")
    assert venue.replace("p", 1, "1.00") == ["p refused post_only"]
    assert made(venue.sell("x", 1, "0.99")) == ["p 1"]


@pytest.mark.parametrize(
    ("side", "quote", "limit", "rests"),
    [
        ("buy", "3.00", "3.50", "2.99"),
        ("buy", "3.05", "3.05", "3.00"),
        ("sell", "2.99", "2.00", "3.00"),
        ("sell", "3.00", "3.00", "3.05"),
    ],
)
def test_price_adjust_rests_one_tick_back(side, quote, limit, rests):
    venue = Venue()
    send, oppose = (venue.buy, venue.sell) if side == "buy" else (venue.sell, venue.buy)
    oppose("quote", 1, quote)
    assert send("p", 1, limit, **ADJUST) == ["p accepted", f"p restated 1@{rests}"]
    venue.restart()
    assert oppose("x", 1, None)[1] == f"p 1@{rests} A"


def test_there_is_no_tick_below_the_lowest():
    venue = Venue()
    venue.sell("s", 1, "0.01")
    assert venue.buy("p", 1, "0.01", **ADJUST) == ["p rejected post_only"]


def test_adjusted_orders_follow_the_quote_back_to_their_limits_in_order():
    venue = Venue()
    venue.sell("near", 1, "1.00")
    venue.sell("far", 1, "1.03")
    venue.buy("a", 1, "1.05", **ADJUST)
    venue.buy("b", 1, "1.02", **ADJUST)
    venue.restart()
    assert venue.cancel("near") == ["near cancelled", "a restated 1@1.02", "b restated 1@1.02"]
    assert venue.orders["b"].adjusted_price is None
    assert venue.buy("x", 1, "1.03")[3:] == ["a restated 1@1.05"]


def test_a_replace_keeps_the_adjusted_price_only_with_its_priority():
    venue = Venue()
    venue.sell("s", 1, "1.00")
    venue.buy("p", 5, "1.05", **ADJUST)
    assert venue.replace("p", 4, "1.05") == ["p replaced"]
    assert venue.replace("p", 4, "1.04") == ["p replaced", "p restated 4@0.99"]
    assert venue.replace("p", 4, "0.90") == ["p replaced"]
    assert venue.cancel("s") == ["s cancelled"]


def test_a_hidden_order_does_not_stop_it_and_becomes_the_taker():
    venue = Venue()
    venue.sell("whole", 2, "1.00", all_or_none=True)
    assert venue.buy("p", 2, "1.00", post_only=True) == ["p accepted", "p 2@1.00 A", "whole 2@1.00 R"]


def test_an_elected_stop_that_would_take_is_cancelled():
    venue = Venue()
    venue.sell("s", 2, "1.00")
    assert venue.buy("p", 1, "1.00", stop="1.00", post_only=True) == ["p accepted"]
    assert venue.buy("x", 1, "1.00")[3:] == ["p moved", "p post_only"]


def test_it_queues_through_a_halt_and_trades_in_the_rotation():
    venue = Venue()
    venue.sell("s", 1, "1.00")
    venue.buy("adjusted", 1, "1.05", **ADJUST)
    assert venue.halt() == []
    assert venue.buy("p", 1, "1.00", post_only=True) == ["p accepted"]
    assert venue.resume() == ["XYZ opened", "p 1@1.00 C", "s 1@1.00 C", "adjusted restated 1@1.05"]


def test_a_spread_may_take_neither_a_spread_nor_the_legs():
    venue = Venue()
    venue.sell("long", 1, "2.00")
    venue.buy("short", 1, "0.80", XYZ55)
    assert venue.buy("legs", 1, "1.20", VERTICAL, post_only=True) == ["legs rejected post_only"]
    assert venue.buy("p", 1, "1.19", VERTICAL, post_only=True) == ["p accepted"]
    assert venue.buy("reverse", 1, "-1.19", REVERSE, post_only=True) == ["reverse rejected post_only"]
