import pytest

from gateway.model.auction import AuctionKind
from gateway.model.terms import Side
from tests.book.spread_venue import SpreadVenue, quoted_venue
from tests.book.venue import REVERSE, SPX, VERTICAL, XYZ, XYZ55

STARTED = ["agency accepted", "contra accepted", "agency moved", "auction announced"]


def filled(venue, *names):
    return [venue.orders[name].filled for name in names]


@pytest.mark.parametrize("on", [XYZ, VERTICAL, REVERSE])
@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize(
    ("quantity", "responses", "expected"),
    [
        (100, [], [100]),
        (100, [100], [50, 50]),
        (100, [100, 100], [40, 60, 0]),
        (100, [10, 10], [80, 10, 10]),
        (5, [5], [2, 3]),
        (1, [1, 1], [1, 0, 0]),
    ],
)
def test_the_contras_share(on, side, quantity, responses, expected):
    venue, price = SpreadVenue(), "-1.05" if on == REVERSE else "1.05"
    assert venue.cross(quantity, price, on, side) == STARTED
    assert venue.events.auctions[0].kind is AuctionKind.AIM
    names = [f"r{index}" for index in range(len(responses))]
    for name, size in zip(names, responses, strict=True):
        venue.respond(name, size, price, on, Side.SELL if side is Side.BUY else Side.BUY)
    venue.wait()
    assert filled(venue, "agency", "contra", *names) == [quantity, *expected]
    assert venue.places() == {}


def test_one_efid_is_one_competitor():
    venue = SpreadVenue()
    venue.cross(100, "1.05")
    for name in "ab":
        venue.respond(name, 40, "1.05", efid="SAME")
    venue.wait()
    assert filled(venue, "contra", "a", "b") == [50, 40, 10]


@pytest.mark.parametrize("restart", [False, True])
def test_better_prices_then_customers_then_the_contra_then_competitors(restart):
    venue = SpreadVenue()
    venue.cross(100, "1.05")
    venue.respond("same", 100, "1.05")
    venue.sell("customer", 10, "1.05", capacity="C")
    if restart:
        assert venue.restart() == []
    venue.respond("better", 10, "1.04")
    assert [line for line in venue.wait() if not line.startswith("agency")] == [
        *["better 10@1.04 C", "customer 10@1.05 C", "contra 40@1.05 C", "same 40@1.05 C"],
        *["contra auction_ended", "same auction_ended"],
    ]


def test_a_resting_reserve_order_competes_with_its_whole_size_and_refills():
    venue = SpreadVenue()
    venue.sell("reserve", 20, "1.05", max_floor=2)
    venue.cross(10, "1.05")
    venue.wait()
    assert filled(venue, "contra", "reserve") == [5, 5]
    assert venue.buy("b", 1, "1.05")[1] == "reserve 1@1.05 A"


def test_a_response_does_not_trade_through_the_bid():
    venue = SpreadVenue()
    venue.buy("bid", 1, "1.00")
    venue.cross(1, "1.05")
    venue.respond("r", 1, "0.90")
    assert venue.wait() == ["r 1@1.00 C", "agency 1@1.00 C", "contra auction_ended"]


@pytest.mark.parametrize(
    ("price", "capacity", "legged"), [("2.00", "F", 1), ("2.05", "C", 1), ("2.05", "F", 0)]
)
def test_a_spread_legs_at_a_better_price_or_for_a_customer(price, capacity, legged):
    venue = SpreadVenue()
    venue.buy("short", 5, "0.90", XYZ55)
    venue.cross(3, "1.15", VERTICAL)
    venue.sell("long", 1, price, capacity=capacity)
    venue.wait()
    assert filled(venue, "agency", "long", "contra") == [3, legged, 3 - legged]


@pytest.mark.parametrize(
    ("price", "on", "capacity", "accepted"),
    [
        ("1.99", XYZ, "F", False),
        ("2.11", XYZ, "F", False),
        ("2.00", XYZ, "F", True),
        ("2.00", XYZ, "C", False),
        ("2.10", XYZ, "C", True),
        ("0.99", VERTICAL, "F", False),
        ("1.21", VERTICAL, "F", False),
        ("1.00", VERTICAL, "F", True),
        ("1.00", VERTICAL, "C", False),
    ],
)
def test_the_price_must_respect_the_quote_and_its_customers(price, on, capacity, accepted):
    venue = quoted_venue()
    venue.buy("bid", 1, "2.00", capacity=capacity)
    venue.sell("offer", 1, "2.10", capacity=capacity)
    refused = ["agency rejected cross_price", "contra rejected cross_price"]
    assert venue.cross(1, price, on) == (STARTED if accepted else refused)
    assert accepted or venue.has_no_auction()


def test_a_cross_needs_an_open_book():
    halted = SpreadVenue()
    halted.halt()
    for venue, on in [
        (SpreadVenue("2022-10-12T09:00"), XYZ),
        (halted, XYZ),
        (SpreadVenue("2022-10-12T03:00"), SPX),
    ]:
        assert venue.cross(1, "1.05", on) == ["agency rejected not_open", "contra rejected not_open"]
        assert not venue.book.order_index.classes


def test_a_cross_that_the_market_has_passed_does_not_trade():
    venue = SpreadVenue()
    venue.cross(1, "1.05")
    venue.buy("bid", 1, "1.06")
    assert venue.wait() == ["agency auction_ended", "contra auction_ended"]
    assert "1.05 is through an order resting at 1.06" in venue.events.last_cause


def test_a_zero_priced_buy_may_cross():
    venue = SpreadVenue()
    venue.cross(2, "0", VERTICAL)
    assert venue.wait() == ["contra 2@0.00 C 0.01 0.01", "agency 2@0.00 C 0.01 0.01"]


@pytest.mark.parametrize(("name", "other"), [("agency", "contra"), ("contra", "agency")])
def test_only_the_gateway_can_cancel_a_half_and_the_other_goes_too(name, other):
    venue = SpreadVenue()
    venue.cross(2, "1.05")
    venue.respond("r", 1, "1.05")
    venue.restart()
    assert venue.cancel(name) + venue.replace(name, 1, "1.05") == [f"{name} refused in_auction"] * 2
    assert venue.withdraw(name) == [f"{name} cancelled", f"{other} auction_ended", "r auction_ended"]
    assert not venue.book.order_index.classes


def test_a_halt_cancels_it_all():
    venue = SpreadVenue()
    venue.cross(2, "1.05")
    venue.respond("r", 1, "1.04")
    assert venue.halt() == ["agency auction_ended", "contra auction_ended", "r auction_ended"]
    assert venue.has_no_auction()


def test_a_cross_just_before_the_close_trades():
    venue = SpreadVenue("2022-10-12T15:59:59.999")
    venue.cross(2, "1.05")
    assert venue.wait(1) == ["contra 2@1.05 C", "agency 2@1.05 C"]


def test_its_sale_elects_a_stop():
    venue = SpreadVenue()
    venue.buy("stop", 1, "1.00", stop="1.05")
    venue.cross(2, "1.05")
    assert venue.wait()[-1] == "stop moved"
