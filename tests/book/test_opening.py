import random

import pytest

from gateway.model.prices import CENT, format_price
from tests.book.venue import REVERSE, SPX, VERTICAL, XYZ, XYZ55, Venue


def queued(buys, sells, on=XYZ):
    """Orders such as "5@1.10" or "5@market", named b0, b1, ... and s0, s1, ..."""
    venue = Venue("2022-10-12T09:20")
    for send, prefix, orders in [(venue.buy, "b", buys), (venue.sell, "s", sells)]:
        for index, order in enumerate(orders.split()):
            quantity, price = order.split("@")
            name = f"{prefix}{index}"
            assert send(name, int(quantity), None if price == "market" else price, on) == [f"{name} accepted"]
    return venue


def opening(venue):
    """The price, and the quantity bought at it."""
    venue.clock("09:30")
    fills = [fill for order, fill in venue.events.fills if order.cl_ord_id[0] == "b"]
    prices = {format_price(fill.price) for fill in fills}
    assert len(prices) <= 1
    return (prices.pop() if prices else None), sum(fill.quantity for fill in fills)


@pytest.mark.parametrize(
    ("buys", "sells", "price", "quantity"),
    [
        pytest.param("5@1.10 5@1.00", "10@1.00", "1.00", 10, id="most volume"),
        pytest.param("5@1.10 3@1.09", "5@1.00", "1.10", 5, id="least imbalance"),
        pytest.param("5@1.10 3@1.00", "5@1.00 2@1.02", "1.01", 5, id="least imbalance between limits"),
        pytest.param("10@1.10", "4@1.00 4@1.05", "1.10", 8, id="surplus buyers"),
        pytest.param("4@1.10 4@1.05", "10@1.00", "1.00", 8, id="surplus sellers"),
        pytest.param("5@1.10 2@1.02", "5@1.00 2@1.03", "1.03", 5, id="surplus on both sides"),
        pytest.param("5@1.10", "5@1.00", "1.05", 5, id="middle"),
        pytest.param("5@1.03", "5@1.00", "1.01", 5, id="lower of two middles"),
        pytest.param("5@900000000", "5@100000000", "500000000.00", 5, id="far apart"),
        pytest.param("9@market", "4@1.00 4@1.20", "1.20", 8, id="market"),
        pytest.param("5@market", "5@market", None, 0, id="market orders alone"),
        pytest.param("5@0.99", "5@1.00", None, 0, id="not crossed"),
    ],
)
@pytest.mark.parametrize("on", [XYZ, VERTICAL])
def test_opening_price(buys, sells, price, quantity, on):
    assert opening(queued(buys, sells, on)) == (price, quantity)


@pytest.mark.parametrize(("bid", "price"), [("3.10", "2.95"), ("3.30", "3.00"), ("3.40", "3.10")])
def test_the_middle_is_on_tick(bid, price):
    assert opening(queued(f"1@{bid}", "1@2.80", SPX)) == (price, 1)


def slow_opening(buys, sells):
    """Try every cent."""
    limits = [cents for _, cents in buys + sells if cents is not None]
    rows = []
    for price in range(min(limits, default=1), max(limits, default=0) + 1):
        buying = sum(size for size, cents in buys if cents is None or cents >= price)
        selling = sum(size for size, cents in sells if cents is None or cents <= price)
        rows.append((-min(buying, selling), abs(buying - selling), buying - selling, price))
    if not rows or min(rows)[0] == 0:
        return None, 0
    tied = [row for row in rows if row[:2] == min(rows)[:2]]
    prices = [row[3] for row in tied]
    pushed = [row[3] for row in tied if row[2] > 0][-1:] + [row[3] for row in tied if row[2] < 0][:1]
    price = min(pushed or prices, key=lambda price: abs(2 * price - prices[0] - prices[-1]))
    return format_price(price * CENT), -tied[0][0]


def test_agrees_with_trying_every_price_and_leaves_nothing_crossed():
    rng = random.Random(1)
    for _ in range(300):
        sides = [
            [(rng.randint(1, 3), rng.choice([None, *range(100, 112)])) for _ in range(rng.randint(1, 4))]
            for _ in "bs"
        ]
        texts = [
            " ".join(f"{size}@{format_price(c * CENT) if c else 'market'}" for size, c in s) for s in sides
        ]
        venue = queued(*texts)
        assert opening(venue) == slow_opening(*sides), texts
        left = [(name[0], order.terms.price) for name, order in venue.orders.items() if order.is_live]
        assert all(b < s for one, b in left if one == "b" for other, s in left if other == "s"), texts


def test_market_orders_go_first_then_price_then_time():
    venue = queued("1@1.00 1@1.00 1@1.05 1@market", "3@1.00 9@1.05")
    venue.cancel("s1")
    venue.replace("s0", 4, "1.00")
    assert venue.clock("09:30")[1::2] == ["b3 1@1.00 C", "b2 1@1.00 C", "b0 1@1.00 C", "b1 1@1.00 C"]


def test_what_market_and_opg_orders_leave_is_cancelled():
    venue = queued("3@market 1@0.90", "1@1.00")
    venue.sell("opg", 2, "1.00", XYZ55, tif="opg")
    assert venue.clock("09:30") == [
        "XYZ opened",
        *["b0 1@1.00 C", "s0 1@1.00 C", "b0 no_liquidity"],
        "opg no_liquidity",
    ]
    assert venue.sell("s", 1, "0.90")[1] == "b1 1@0.90 A"


def test_gth_opens_without_the_orders_that_wait_for_rth():
    venue = Venue("2022-10-11T20:00")
    venue.sell("s", 9, "10.00", SPX, sessions="A")
    venue.buy("gth", 1, "10.00", SPX, tif="opg", sessions="A")
    venue.buy("rth", 1, "10.00", SPX, tif="opg")
    assert venue.clock("20:15") == ["SPX opened", "gth 1@10.00 C", "s 1@10.00 C"]
    assert venue.buy("late", 1, "10.00", SPX, tif="opg", sessions="A") == ["late accepted"]
    assert venue.buy("market", 1, None, SPX) == ["market accepted"]
    assert venue.clock("2022-10-12T09:29:59") == []
    assert venue.clock("09:30")[1::2] == ["market 1@10.00 C", "rth 1@10.00 C", "late 1@10.00 C"]


def test_orders_queue_between_gth_and_rth():
    venue = Venue("2022-10-12T09:14")
    venue.sell("s", 1, "10.00", SPX, sessions="A")
    venue.clock("09:15")
    assert venue.buy("b", 1, "10.00", SPX, sessions="A") == ["b accepted"]
    assert venue.clock("09:30") == ["SPX opened", "b 1@10.00 C", "s 1@10.00 C"]


def test_each_class_with_orders_opens_once_and_curb_has_no_rotation():
    venue = Venue("2022-10-12T09:20")
    for on in (XYZ, XYZ55, VERTICAL):
        venue.buy(on, 1, "1.00", on, tif="gtc")
    venue.buy("spx", 1, "1.00", SPX, sessions="B")
    assert venue.clock("16:59") == ["SPX opened", "XYZ opened"]
    assert venue.clock("2022-10-13T09:30") == ["spx expired", "XYZ opened"]


def test_a_spread_opens_against_its_reverse_within_the_legs_fresh_quotes():
    venue = Venue("2022-10-12T09:20")
    venue.buy("b", 2, "1.50", VERTICAL)
    venue.buy("r", 1, "-0.50", REVERSE)
    for on, bid, offer in [(XYZ, "2.00", "2.10"), (XYZ55, "0.90", "1.00")]:
        venue.buy("bid", 1, bid, on)
        venue.sell("offer", 1, offer, on)
    assert venue.clock("09:30") == [
        *("XYZ opened", "b 1@1.20 C 2.10 0.90", "r 1@-1.20 C 2.10 0.90"),
        *("offer 1@2.10 A", "bid 1@0.90 A", "b 1@1.20 R 2.10 0.90"),
    ]


def test_a_market_spread_legs_after_the_opening_before_it_is_cancelled():
    venue = Venue("2022-10-12T09:20")
    venue.buy("m", 2, None, VERTICAL)
    venue.sell("offer", 1, "2.10")
    venue.buy("bid", 1, "0.90", XYZ55)
    assert venue.clock("09:30")[-2:] == ["m 1@1.20 R 2.10 0.90", "m no_liquidity"]


def test_a_spread_does_not_open_where_its_legs_have_no_prices():
    assert opening(queued("1@0.01", "1@0.01", f"+1:{XYZ},+1:{XYZ55}")) == (None, 0)
    # Two and three cents a unit make 5, 7, 8, ... but never 6, which is the middle.
    assert opening(queued("1@0.07", "1@0.05", f"+2:{XYZ},+3:{XYZ55}")) == ("0.05", 1)


def test_a_limit_through_the_synthetic_quote_opens_at_it():
    venue = queued("1@market", "1@0.50", VERTICAL)
    venue.buy("leg bid", 1, "2.00", XYZ)
    venue.sell("leg offer", 1, "1.00", XYZ55)
    assert opening(venue) == ("1.00", 1)
