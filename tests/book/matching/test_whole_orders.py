"""All-or-none and minimum quantity."""

import pytest

from tests.book.venue import Venue, made


def test_all_or_none_is_no_quote_and_is_passed_over_by_a_smaller_order():
    venue = Venue()
    venue.sell("whole", 5, "1.00", all_or_none=True)
    assert venue.buy("m", 5, None) == ["m rejected no_market"]
    venue.sell("worse", 4, "1.05")
    assert made(venue.buy("x", 4, "1.05")) == ["worse 4"]
    assert made(venue.buy("y", 5, "1.05")) == ["whole 5"]


def test_it_trades_later_when_enough_has_gathered():
    venue = Venue()
    venue.sell("a", 2, "1.00")
    assert venue.buy("whole", 5, "1.05", all_or_none=True) == ["whole accepted"]
    venue.restart()
    assert venue.sell("b", 2, "1.01") == ["b accepted"]
    assert made(venue.sell("c", 2, "1.02")) == ["a 2", "b 2", "c 1"]
    assert not venue.orders["whole"].is_live


def test_it_trades_when_a_replace_makes_it_fit():
    venue = Venue()
    venue.sell("a", 4, "1.00")
    venue.buy("whole", 5, "1.00", all_or_none=True)
    assert venue.replace("whole", 4, "1.00") == ["whole replaced", "a 4@1.00 A", "whole 4@1.00 R"]


def test_it_does_not_print_through_a_displayed_order():
    venue = Venue()
    venue.buy("whole", 5, "1.05", all_or_none=True)
    venue.sell("a", 2, "1.00")
    assert venue.sell("b", 5, "1.05")[1:] == ["a 2@1.00 A", "whole 2@1.00 R", "b 3@1.05 A", "whole 3@1.05 R"]


@pytest.mark.parametrize(("size", "fills"), [(4, ["shown 2", "two 2"]), (6, []), (7, ["shown 2", "five 5"])])
def test_fok_counts_only_the_all_or_none_orders_that_fit(size, fills):
    venue = Venue()
    venue.sell("five", 5, "1.00", all_or_none=True)
    venue.sell("two", 2, "1.00", all_or_none=True)
    venue.sell("shown", 2, "1.00")
    assert made(venue.buy("x", size, "1.00", tif="fok")) == fills


def test_it_sits_out_the_opening_and_is_tried_after():
    venue = Venue("2022-10-12T09:00")
    venue.buy("whole", 3, "1.10", all_or_none=True)
    venue.buy("market", 2, None, all_or_none=True)
    venue.buy("opg", 1, "1.10", tif="opg", all_or_none=True)
    venue.buy("b", 1, "1.00")
    venue.sell("s", 6, "1.00")
    assert [line for line in venue.clock("09:30") if line[0] != "s"] == [
        *("XYZ opened", "b 1@1.00 C", "market 2@1.00 R", "opg no_liquidity", "whole 3@1.00 R")
    ]


@pytest.mark.parametrize(("minimum", "fills"), [(3, ["a 1", "b 1", "b 1"]), (4, [])])
def test_a_minimum_can_be_met_across_prices_and_from_reserve(minimum, fills):
    venue = Venue()
    venue.sell("a", 1, "1.00")
    venue.sell("b", 2, "1.01", max_floor=1)
    venue.sell("beyond", 9, "1.02")
    events = venue.buy("x", 9, "1.01", tif="ioc", minimum_quantity=minimum)
    assert (made(events), events[-1]) == (fills, "x no_liquidity")


def test_a_market_order_at_the_close_that_faces_no_quote_does_not_take_a_hidden_order():
    venue = Venue()
    venue.sell("hidden", 5, "9.00", all_or_none=True)
    venue.buy("market", 5, None, tif="atc")
    assert venue.clock("15:57") == ["market moved", "market no_liquidity"]


def test_a_queued_market_order_that_faces_no_quote_does_not_take_a_hidden_order():
    venue = Venue("2022-10-12T09:00")
    venue.sell("hidden", 5, "9.00", all_or_none=True)
    venue.buy("market", 5, None, all_or_none=True)
    assert venue.clock("09:30") == ["XYZ opened", "market no_liquidity"]
