import pytest

from tests.book.spread_venue import SpreadVenue, quoted_venue
from tests.book.venue import REVERSE, VERTICAL, XYZ, XYZ55, XYZ60

RATIO = f"+1:{XYZ},-2:{XYZ55}"
LEGGED = ["long-offer 1@2.10 A", "short-bid 1@0.90 A"]


@pytest.mark.parametrize(
    ("side", "on", "price", "expected"),
    [
        ("buy", VERTICAL, "1.25", [*LEGGED, "v 1@1.20 R 2.10 0.90"]),
        ("buy", VERTICAL, None, [*LEGGED, "v 1@1.20 R 2.10 0.90"]),
        ("sell", f"+1:{XYZ55},-1:{XYZ}", "-1.20", [*LEGGED, "v 1@-1.20 R 0.90 2.10"]),
        ("buy", REVERSE, "-1.00", ["long-bid 1@2.00 A", "short-offer 1@1.00 A", "v 1@-1.00 R 2.00 1.00"]),
        ("buy", VERTICAL, "1.19", []),
    ],
)
def test_a_spread_legs_in_one_trade(side, on, price, expected):
    venue = quoted_venue()
    assert getattr(venue, side)("v", 1, price, on)[1:] == expected
    assert {fill.trade_id for _, fill in venue.events.fills} <= {1}


def test_the_better_of_spreads_and_legs_goes_first_and_spreads_win_a_tie():
    venue = quoted_venue()
    venue.sell("next", 1, "2.20")
    venue.buy("more", 5, "0.90", XYZ55)
    for price in ("1.19", "1.20", "1.21", "1.31"):
        venue.sell(price, 1, price, VERTICAL)
    own = [line.split()[1] for line in venue.buy("v", 6, "1.35", VERTICAL) if line.startswith("v 1@")]
    assert own == ["1@1.19", "1@1.20", "1@1.20", "1@1.21", "1@1.30", "1@1.31"]


def test_a_customer_on_a_leg_goes_before_a_spread_at_the_synthetic_quote():
    venue = SpreadVenue()
    venue.sell("long-offer", 1, "2.10", capacity="C")
    venue.buy("short-bid", 1, "0.90", XYZ55)
    venue.sell("s", 1, "1.20", VERTICAL)
    assert venue.buy("v", 2, "1.20", VERTICAL)[1:5] == [
        *LEGGED,
        "v 1@1.20 R 2.10 0.90",
        "s 1@1.20 A 1.21 0.01",
    ]


@pytest.mark.parametrize(
    ("capacity", "price", "trades"), [("F", "0.30", 1), ("C", "0.30", 0), ("F", "0.31", 0)]
)
def test_legs_too_small_to_take_still_bound_the_price(capacity, price, trades):
    venue = SpreadVenue()
    venue.sell("long", 1, "2.10")
    venue.buy("short", 1, "0.90", XYZ55, capacity=capacity)
    venue.sell("s", 1, price, RATIO)
    venue.buy("v", 1, "0.40", RATIO)
    assert venue.orders["v"].filled == trades
    venue.cancel("short")
    assert venue.orders["v"].filled == 1


def test_only_whole_units_leg_and_reserve_counts():
    venue = SpreadVenue()
    venue.sell("long", 9, "2.10")
    venue.buy("short", 5, "0.90", XYZ55, max_floor=1)
    venue.buy("hidden", 4, "0.95", XYZ55, all_or_none=True)
    assert venue.buy("v", 9, "0.30", RATIO)[-1] == "v 2@0.30 R 2.10 0.90"
    assert [venue.orders[name].leaves for name in ("long", "short", "hidden")] == [7, 1, 4]


@pytest.mark.parametrize("restart", [False, True])
def test_resting_spreads_leg_by_priority_when_a_quote_moves(restart):
    venue = quoted_venue(5)
    for name, price in [("low", "1.14"), ("first", "1.15"), ("second", "1.15"), ("third", "1.15")]:
        venue.buy(name, 1, price, VERTICAL)
    if restart:
        venue.restart()
    venue.sell("better", 2, "2.05")
    assert [venue.orders[name].filled for name in ("low", "first", "second", "third")] == [0, 1, 1, 0]


def test_the_older_strategy_gets_a_leg_that_two_want():
    venue = SpreadVenue()
    for on in (XYZ55, XYZ60):
        venue.buy(on, 1, "0.90", on)
    venue.buy("older", 1, "1.20", f"+1:{XYZ},-1:{XYZ60}")
    venue.buy("newer", 1, "1.20", VERTICAL)
    assert venue.sell("long", 1, "2.10")[-1] == "older 1@1.20 R 2.10 0.90"


def test_a_resting_reserve_spread_legs_its_whole_size_and_refills():
    venue = quoted_venue(5)
    venue.buy("v", 6, "1.15", VERTICAL, max_floor=2)
    venue.sell("better", 3, "2.05")
    assert (venue.orders["v"].leaves, venue.orders["v"].display_quantity) == (3, 2)


@pytest.mark.parametrize(("price", "tif"), [("1.20", "day"), ("1.20", "opg"), (None, "day")])
def test_spreads_leg_after_a_rotation(price, tif):
    venue = quoted_venue(time="2022-10-12T09:00")
    venue.buy("v", 1, price, VERTICAL, tif=tif)
    assert venue.clock("09:30") == ["XYZ opened", *LEGGED, "v 1@1.20 R 2.10 0.90"]


def test_a_spread_stuck_through_the_quote_takes_a_new_order_at_once():
    venue = quoted_venue()
    venue.buy("stuck", 1, "0.40", RATIO)
    assert venue.sell("s", 1, "0.20", RATIO)[1].startswith("s 1@0.20 A")


def test_post_only_never_legs():
    venue = quoted_venue()
    assert venue.buy("locks", 1, "1.20", VERTICAL, post_only=True) == ["locks rejected post_only"]
    venue.buy("posts", 1, "1.15", VERTICAL, post_only=True)
    venue.buy("behind", 1, "1.15", VERTICAL)
    assert venue.sell("better", 2, "2.05")[-1] == "behind 1@1.15 R 2.05 0.90"
    assert venue.buy("again", 1, "0.90", XYZ55) == ["again accepted"]


def test_trade_prevention_stops_short_of_an_own_order_on_a_leg():
    venue = quoted_venue(2)
    venue.sell("own", 1, "2.10", prevent="NF")
    assert venue.buy("v", 1, "1.20", VERTICAL, prevent="NF") == ["v accepted"]
    assert venue.buy("other", 1, "1.20", VERTICAL, prevent="NF", client="B")[-1].startswith("other 1@1.20")
    assert venue.cancel("own")[-1] == "v 1@1.20 R 2.10 0.90"


def test_an_empty_strategy_leaves_no_index():
    venue = quoted_venue()
    venue.buy("v", 1, "1.10", VERTICAL)
    venue.cancel("v")
    assert venue.book.order_index.classes["XYZ"].spreads_on == {}
