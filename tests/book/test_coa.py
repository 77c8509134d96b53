import pytest

from gateway.model.auction import AuctionKind
from gateway.model.terms import Side
from tests.book.spread_venue import MILLISECOND, SpreadVenue, quoted_venue
from tests.book.venue import REVERSE, SPX, SPX4010, VERTICAL, XYZ, XYZ55, XYZ60
from tests.market.markets import at

BUTTERFLY = f"+1:{XYZ},-2:{XYZ55},+1:{XYZ60}"


@pytest.fixture
def venue():
    """A COA is buying 5 verticals at 1.15."""
    venue = quoted_venue()
    assert venue.buy("v", 5, "1.15", VERTICAL, coa=None) == ["v accepted", "v moved", "auction announced"]
    return venue


@pytest.mark.parametrize(
    ("price", "options", "starts"),
    [
        ("1.11", {"coa": None}, True),
        (None, {"coa": None}, True),
        ("1.10", {"coa": True}, False),
        ("1.11", {"coa": False}, False),
        ("1.11", {"coa": None, "tif": "ioc"}, False),
        ("1.11", {"coa": True, "tif": "ioc"}, True),
        ("1.11", {"coa": None, "post_only": True}, False),
        ("1.11", {"coa": True, "tif": "opg"}, False),
        ("1.11", {"coa": None, "direct_to_par": True}, False),
    ],
)
def test_which_spreads_start_one(price, options, starts):
    venue = quoted_venue()
    venue.buy("best", 1, "1.10", VERTICAL)
    assert ("auction announced" in venue.buy("v", 1, price, VERTICAL, **options)) == starts


def test_none_starts_while_orders_queue():
    assert SpreadVenue("2022-10-12T09:00").buy("v", 1, "1.10", VERTICAL, coa=True) == ["v accepted"]


@pytest.mark.parametrize(
    ("side", "on", "starts"),
    [("buy", VERTICAL, False), ("sell", REVERSE, False), ("buy", BUTTERFLY, False), ("sell", VERTICAL, True)],
)
def test_a_zero_priced_buy_starts_none(side, on, starts):
    events = getattr(SpreadVenue(), side)("v", 1, "0", on, coa=True, tif="ioc")
    assert ("auction announced" in events) == starts


@pytest.mark.parametrize("restart", [False, True])
def test_it_takes_the_best_of_responses_book_and_legs_then_rests(venue, restart):
    auction = venue.events.auctions[0]
    assert (auction.kind, auction.ends_ns) == (AuctionKind.COA, venue.market.now_ns + 100 * MILLISECOND)
    venue.respond("worst", 1, "1.15", VERTICAL)
    assert venue.sell("book", 1, "1.10", VERTICAL) == ["book accepted"]
    venue.sell("leg", 1, "2.02")
    if restart:
        assert venue.restart() == []
    venue.respond("best", 1, "-1.05", REVERSE, Side.BUY)
    assert venue.wait(99) == []
    assert [" ".join(line.split()[:3]) for line in venue.wait(1)] == [
        *["best 1@-1.05 C", "v 1@1.05 C", "book 1@1.10 C", "v 1@1.10 C"],
        *["leg 1@2.02 A", "short-bid 1@0.90 A", "v 1@1.12 C", "worst 1@1.15 C", "v 1@1.15 C", "v moved"],
    ]
    assert venue.has_no_auction()
    assert venue.sell("late", 1, "1.15", VERTICAL)[1].startswith("v 1@1.15 A")


def test_a_response_through_the_synthetic_quote_trades_at_it_and_its_rest_is_cancelled(venue):
    venue.respond("r", 9, "0.50", VERTICAL, tif="gtc")
    assert venue.wait() == ["r 5@1.00 C 2.00 1.00", "v 5@1.00 C 2.00 1.00", "r auction_ended"]


@pytest.mark.parametrize(
    ("price", "on", "options"),
    [
        ("1.10", VERTICAL, {"auction_id": "5-0"}),
        ("1.10", VERTICAL, {"side": Side.BUY}),
        ("1.10", BUTTERFLY, {}),
        ("1.10", XYZ, {}),
        ("1.16", VERTICAL, {}),
        (None, VERTICAL, {}),
        ("1.10", VERTICAL, {"all_or_none": True}),
    ],
)
def test_a_response_must_fit(venue, price, on, options):
    assert venue.respond("r", 1, price, on, **options) == ["r rejected no_auction"]
    assert venue.wait() == ["v moved"]
    assert venue.respond("late", 1, "1.10", VERTICAL) == ["late rejected no_auction"]


def test_responses_can_be_replaced_and_cancelled(venue):
    for name in ("a", "b", "c"):
        venue.respond(name, 4, "1.10", VERTICAL)
    assert venue.replace("a", 4, "1.16") == ["a refused no_auction"]
    assert venue.replace("a", 5, "1.10") == ["a replaced"]
    assert venue.cancel("b") == ["b cancelled"]
    venue.restart()
    venue.wait()
    assert [venue.orders[name].filled for name in "abc"] == [1, 0, 4]


def test_a_prevented_response_is_passed_over():
    venue = quoted_venue()
    venue.buy("v", 1, "1.15", VERTICAL, coa=True, prevent="NF")
    venue.respond("own", 1, "1.10", VERTICAL, prevent="NF")
    assert venue.wait() == ["own auction_ended", "v moved"]


def test_two_opposite_auctions_meet():
    venue = quoted_venue()
    venue.buy("b", 1, "1.15", VERTICAL, coa=True)
    venue.sell("s", 1, "1.10", VERTICAL, coa=True)
    assert len({auction.id for auction in venue.events.auctions}) == 2
    assert [line[:10] for line in venue.wait()] == ["b moved", "b 1@1.15 C", "s 1@1.15 C"]


def test_only_the_gateway_can_cancel_the_exposed_order(venue):
    venue.respond("r", 1, "1.10", VERTICAL)
    assert venue.cancel("v") + venue.replace("v", 1, "1.15") == ["v refused in_auction"] * 2
    assert venue.withdraw("v") == ["v cancelled", "r auction_ended"]
    assert venue.has_no_auction()


@pytest.mark.parametrize(("tif", "end"), [("day", "v moved"), ("ioc", "v no_liquidity")])
def test_a_halt_ends_it_without_a_trade(tif, end):
    venue = quoted_venue()
    venue.buy("v", 1, "1.20", VERTICAL, coa=True, tif=tif)
    venue.respond("r", 1, "1.10", VERTICAL)
    assert venue.halt() == ["r auction_ended", end]
    assert venue.has_no_auction()
    assert ("v 1@1.20 R 2.10 0.90" in venue.resume()) == (tif == "day")


def test_it_concludes_inside_its_session():
    venue, legs = SpreadVenue("2022-10-12T16:14:59.950"), f"+1:{SPX},-1:{SPX4010}"
    venue.buy("v", 2, "5.00", legs, coa=True, sessions="B")
    assert venue.events.auctions[0].ends_ns == at("2022-10-12T16:15") - 1
    venue.respond("r", 1, "5.00", legs)
    venue.wait()
    assert [fill.session.name for _, fill in venue.events.fills] == ["RTH", "RTH"]
    assert venue.places() == {"v": "book"}


def test_it_concludes_before_its_order_expires_and_a_response_can_expire_first():
    venue = SpreadVenue()
    now_ns = venue.market.now_ns
    venue.buy("v", 2, "1.10", VERTICAL, coa=True, until=now_ns + 50 * MILLISECOND)
    venue.respond("brief", 1, "1.10", VERTICAL, until=now_ns + MILLISECOND)
    venue.respond("r", 1, "1.10", VERTICAL)
    events = [" ".join(line.split()[:2]) for line in venue.wait(50)]
    assert events == ["brief expired", "r 1@1.10", "v 1@1.10", "v moved", "v expired"]


def test_a_response_must_be_marked_for_the_session():
    venue, legs = SpreadVenue("2022-10-12T16:20"), f"+1:{SPX},-1:{SPX4010}"
    venue.buy("v", 2, "5.00", legs, coa=True, sessions="B")
    assert venue.respond("r", 1, "5.00", legs, tif="gtc") == ["r rejected not_open"]
