"""A firm in each dialect, in front of a Curbgate book in each dialect."""

from itertools import product

import pytest

from tests.downstream.firms import VARIANTS, VERTICAL, WITH_SPREADS, firm, speaking, told
from tests.downstream.venue import Cable, book_settings, carry, gateway_client
from tests.orders.rig import brief
from tests.orders.venue_messages import bulk, cancel_quotes, entry

WITH_NOTICES = [variant for variant in VARIANTS if variant != "cboe 4.2"]


def pairs(firms=VARIANTS, books=VARIANTS):
    return pytest.mark.parametrize("pair", list(product(firms, books)), ids=" to ".join, indirect=True)


class Pair:
    """Firm A trades through the gateway, and B at the book itself."""

    def __init__(self, make_rig, ours, link):
        self.variant, self.link = ours, link
        theirs = gateway_client("GATEWAY", ["AAAA"])
        theirs |= speaking("clients.GATEWAY", link) | {"clients.GATEWAY.appointments": ["XYZ"]}
        if link == "cboe 4.2":
            theirs["clients.GATEWAY.password"] = None
        self.book = make_rig(theirs)
        settings = book_settings(comp_id="CURBGATE") | speaking("book", link) | speaking("clients.A", ours)
        settings |= {"clients.A.status_messages": True, "clients.A.auction_notices": True}
        self.gateway = make_rig(settings | {"clients.A.appointments": ["XYZ"]})
        self.cable = Cable(self.gateway, self.book)
        self.firm, self.other = firm(self.gateway, "A"), firm(self.book, "B")
        self.firm.after_sending = self.other.after_sending = lambda: carry(self.cable)

    def at_the_book(self, work):
        self.book.batch(lambda: (work(self.book.core), self.book.core.scheduler.follow_market()))
        carry(self.cable)

    def end_auctions(self):
        self.book.move_clock("2022-10-12T10:00:05")
        carry(self.cable)

    def heard(self, *tags):
        return told([report for report in self.firm.read() if report.msg_type != "R"], *tags)


@pytest.fixture
def pair(request, make_rig):
    pair = Pair(make_rig, *request.param)
    yield pair
    assert pair.gateway.core.monitor.anomalies == {} and not pair.gateway.core.monitor.venue_rejects


@pairs()
def test_an_order_is_filled_replaced_and_cancelled(pair):
    trader = pair.firm
    reports = trader.order("a1", "buy", 10, "1.00", {1: "ACCT", 439: "0123", 59: 1, 111: 5})
    pair.other.order("b1", "sell", 4, "1.00")
    reports += trader.read() + trader.replace("a2", "a1", 12, "1.05", {111: 3})
    held = pair.book.core.store.orders[1].terms
    assert (held.account, held.price, held.instructions.max_floor) == ("ACCT", 10500, 3)
    as_party = (453, "1\x01448=0123\x01447=D\x01452=4")
    assert (as_party if pair.link == "standard 4.4" else (439, "0123")) in held.kept
    assert told(reports + trader.cancel("c1", "a2"), 11, 31, 14, 151) == [
        ("new", "a1", None, "0", "10"),
        ("fill", "a1", "1.00", "4", "6"),
        ("replace", "a2", None, "4", "8"),
        ("cancel", "c1", None, "4", "0"),
    ]
    assert pair.book.core.store.live_count == 0


@pairs(["curbgate 4.2"])
def test_a_replace_that_ends_the_order_leaves_it_as_the_book_does(pair):
    pair.firm.order("a1", "buy", 10, "1.00")
    pair.other.order("b1", "sell", 4, "1.00")
    assert told(pair.firm.replace("a2", "a1", 3, "1.00"), 11, 38, 14)[1:] == [("cancel", "a2", "10", "4")]


@pairs(WITH_SPREADS, WITH_SPREADS)
@pytest.mark.parametrize(("side", "other_side"), [("buy", "sell"), ("sell", "buy")])
def test_a_spread_with_its_legs(pair, side, other_side):
    trader, (long, short) = pair.firm, "12" if side == "buy" else "21"
    assert told(trader.spread("s1", side, 5, "1.00", {9303: "BL"})) == [("new",)]
    theirs = pair.other.spread("b1", other_side, 2, "1.00", {9303: "BL"})
    prices = [report[31] for report in theirs if report.get(442) == "2"]
    assert pair.heard(442, 654, 54, 32, 31) == [
        ("fill", "3", "L1", long, "2", "1.00"),
        ("fill", "2", "L1", long, "2", prices[0]),
        ("fill", "2", "L2", short, "2", prices[1]),
    ]
    reports = trader.replace("s2", "s1", 6, "1.10") + trader.cancel("c1", "s2")
    assert told(reports, 44, 151, 6) == [("replace", "1.10", "4", "1.00"), ("cancel", "1.10", "0", "1.00")]


@pairs(VARIANTS, WITH_SPREADS)
def test_a_cross(pair):
    pair.firm.unread = pair.firm.cross("1.00", side="sell")
    assert pair.heard(11) == [("new", "AGENCY"), ("new", "CONTRA1")]
    assert [order.terms.capacity.value for order in pair.book.core.store.orders.values()] == ["C", "F"]
    pair.end_auctions()
    fills = sorted(pair.heard(11, 54, 32, 9730))
    assert [fill[:4] for fill in fills] == [("fill", "AGENCY", "2", "10"), ("fill", "CONTRA1", "1", "10")]
    if pair.firm.dialect == "cboe" and "standard" not in pair.link:
        assert [fill[4] for fill in fills] == ["Rb", "Ab"]


@pairs(WITH_SPREADS, WITH_SPREADS)
def test_a_crossed_spread(pair):
    pair.firm.cross("1.00", side="sell", legs=VERTICAL)
    pair.end_auctions()
    fills = [fill for fill in pair.heard(11, 442, 54, 31) if fill[1] == "AGENCY"]
    assert [fill[2:4] for fill in fills] == [("3", "2"), ("2", "2"), ("2", "1")] and fills[0][4] == "1.00"


@pairs(VARIANTS[:3], VARIANTS[:3])
def test_a_cross_with_several_contras(pair):
    pair.firm.cross("1.00", (6, 4))
    pair.end_auctions()
    fills = sorted(fill[1:] for fill in pair.heard(11, 32))
    assert fills == [("AGENCY", "4"), ("AGENCY", "6"), ("CONTRA1", "6"), ("CONTRA2", "4")]


@pairs(WITH_NOTICES, WITH_SPREADS)
def test_bulk_quotes(pair):
    for bid in ("0.80", "0.90"):
        reports = bulk(pair.firm, "Q", entry("E", bid=(5, bid), offer=(5, "1.10")))
        assert [report[297] for report in reports if report.msg_type == "b"] == ["0"]
    pair.other.order("b1", "sell", 2, "0.80")
    assert pair.heard(31, 32) == [("fill", "0.90", "2")]
    cancel_quotes(pair.firm, 4)
    assert pair.book.core.store.live_count == pair.gateway.core.store.live_count == 0


@pairs()
def test_a_halt_at_the_book(pair):
    pair.at_the_book(lambda core: core.market.halt("XYZ"))
    pair.at_the_book(lambda core: core.market.resume("XYZ"))
    expected = {
        "curbgate": [("h", "XYZ", "1", None), ("h", "XYZ", "2", None)],
        "standard": [("f", "XYZ", None, "2"), ("f", "XYZ", None, "3")],
        "cboe": [],
    }
    assert pair.heard(55, 340, 326) == ([] if pair.link == "cboe 4.2" else expected[pair.firm.dialect])


@pairs(["curbgate 4.2", "standard 4.2"])
@pytest.mark.parametrize("book_first", [True, False])
def test_each_change_of_session_is_told_once(pair, make_rig, book_first):
    alone = make_rig(speaking("clients.A", pair.variant) | {"clients.A.status_messages": True})
    listener = firm(alone, "A")
    for rig in (alone, pair.book, pair.gateway) if book_first else (alone, pair.gateway, pair.book):
        rig.move_clock("2022-10-13T10:00")
        carry(pair.cable)
    ours, expected = (
        [(*told([each], 625, 336, 340, 75), each.text.partition(" at ")[0]) for each in reader.read()]
        for reader in (pair.firm, listener)
    )
    assert ours == expected != []


@pairs()
@pytest.mark.parametrize("legs", [None, VERTICAL], ids=["simple", "spread"])
def test_an_auction_notice_and_a_response(pair, legs):
    pair.other.cross("1.00", legs=legs)
    notices, variants = pair.firm.read(), (pair.variant, pair.link)
    lacks_capacity = pair.link == "standard 4.2" and pair.firm.dialect == "curbgate"
    if "cboe 4.2" in variants or lacks_capacity or (legs and "standard 4.2" in variants):
        assert notices == []
        return
    (notice,) = notices
    assert (notice.msg_type, notice[55], notice[54], notice[38]) == ("R", "XYZ", "1", "10")
    assert notice.get(44) == (None if "standard 4.2" in variants else "1.00") and notice.get(40) != "1"
    tags = {131 if pair.firm.dialect == "standard" else 9370: notice[131]}
    (pair.firm.spread if legs else pair.firm.order)("a1", "sell", 10, "0.99", tags)
    assert told(pair.firm.replace("a2", "a1", 10, "0.98")) == [("replace",)]
    pair.end_auctions()
    assert pair.heard(11, 32, 31)[0] == ("fill", "a2", "10", "0.98")


def refused(reports, named):
    return {(each.reason, named in each.text) for each in reports} == {("not_available", True)}


@pairs(["curbgate 4.2", "cboe 4.2"], ["standard 4.2", "standard 4.4"])
def test_what_standard_fix_cannot_say_is_refused_at_home(pair):
    trader = pair.firm
    assert refused(trader.order("a1", "buy", 1, "1.00", {47: "U"}), "Capacity(47) U")
    assert refused(trader.cross("1.00", (6, 4)), "NoAllocs(78)")
    assert refused(trader.order("a3", "buy", 1, "1.00", {18: "f"}), "ExecInst(18) f")
    assert refused(trader.order("a4", "buy", 1, "1.00", {1462: "PMM"}), "TargetPartyID(1462)")
    if pair.link == "standard 4.4":
        assert refused(trader.cross("1.00", (1000,), {549: 2}), "CrossType(549) 2")
    else:
        assert refused(trader.cross("1.00"), "CrossID(548)")
        assert refused(trader.order("a5", "buy", 1, "1.00", {47: "M"}), "Capacity(47) M")
        assert refused(trader.spread("s1", "buy", 1, "1.00"), "NoLegs(555)")
        assert refused(trader.cross("1.00", legs=VERTICAL), "NoLegs(555)")
        assert refused(trader.order("a2", "buy", 1, "1.00", {59: 7}), "TimeInForce(59) 7")
    assert pair.book.core.monitor.requests == 0


@pairs(["standard 4.4"])
def test_eligibility_and_an_expiry_date_mean_the_same_at_the_book(pair):
    sessions = [(386, 2), (336, "RTH"), (336, "CURB")]
    order = [(11, "a1"), (55, "SPXW  221118C04000000"), (54, 1), (38, 1), (40, 2), (44, "1.00"), (528, "A")]
    assert brief(pair.firm.send("D", [*order, (77, "C"), (432, "20221014"), *sessions])) == [
        ("a1", "0", None)
    ]
    assert told(pair.firm.replace("a2", "a1", 2, "1.00")) == [("replace",)]
    ours, theirs = (rig.core.store.orders[1].terms for rig in (pair.gateway, pair.book))
    for name in ("eligibility", "expire_ns", "time_in_force", "capacity", "opens"):
        assert getattr(theirs, name) == getattr(ours, name)


@pairs(["cboe 4.2"])
def test_an_acknowledgement_has_its_liquidity_only_if_the_book_tells_it(pair):
    pair.other.order("b1", "buy", 4, "1.00")
    accepted = pair.firm.order("a1", "sell", 4, "1.00")[0]
    assert accepted.get(9730) == ("R" if pair.link == "cboe 4.2" else None)


@pairs(["cboe 4.2"], WITH_SPREADS)
def test_a_fill_in_a_coa_is_never_called_an_openings(pair):
    pair.other.spread("b1", "sell", 2, "1.00", {9303: "BL"})
    pair.firm.spread("s1", "buy", 2, "1.10", {9303: "BS"})
    pair.end_auctions()
    assert pair.heard(9730) == [("fill", "R" if pair.link == "cboe 4.2" else None)] * 3


@pairs(["curbgate 4.2"])
def test_a_price_adjustment_is_relayed(pair):
    pair.other.order("b1", "sell", 1, "1.00")
    accepted, restated = pair.firm.order("a1", "buy", 1, "1.00", {9303: "P", 9479: "V"})
    assert (accepted[150], restated[150]) == ("0", "D") and "Price Adjust moved" in restated[58]
