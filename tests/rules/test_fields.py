import pytest

from gateway.model.prices import CONTRACT_MULTIPLIER
from gateway.rules.fields import MAX_CONTRACTS, MAX_PRICE
from tests.market.markets import at
from tests.rules.entries import CALL, PAR, VERTICAL, refusal, terms, verdict

ONE_BY_THREE = "+1:SPXW221118C4000 -3:SPXW221118C4010"


def test_a_live_cl_ord_id_cannot_be_used_again():
    assert (
        refusal(terms(), cl_ord_id="live").text
        == "D: duplicate_order_id: ClOrdID 'live' belongs to live order 7"
    )
    assert verdict(terms(), cl_ord_id="LIVE") == "ok"


def test_a_replace_needs_a_new_cl_ord_id():
    assert verdict(terms(), was=terms()) == "ok"
    assert "a replace needs a new one" in refusal(terms(), was=terms(), cl_ord_id="live").cause


@pytest.mark.parametrize(
    ("length", "code"), [(0, "invalid_order"), (1, "ok"), (20, "ok"), (21, "invalid_order")]
)
def test_cl_ord_id_length(length, code):
    assert verdict(terms(), cl_ord_id="x" * length) == code


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        (terms(quantity=0), "OrderQty(38) is 0, and must be 1 to 999999"),
        (terms(quantity=-1), "OrderQty(38) is -1"),
        (terms(quantity=1_000_000), "OrderQty(38) is 1000000"),
        (terms(ONE_BY_THREE, quantity=333_334), "leg 2 comes to 1000002 contracts"),
        (terms("+1:XYZ221118C50 0:XYZ221118C55"), "leg 2 comes to 0 contracts"),
        (terms(f"+{10**30}:XYZ221118C50 -1:XYZ221118C55"), "leg 1 comes to"),
        (terms(price=None), "a limit order needs a Price(44)"),
        (terms(VERTICAL, None), "a limit order needs a Price(44)"),
        (terms(price=None, type="stop_limit", stop="1"), "a stop-limit order needs a Price(44)"),
        (terms(type="market"), "a market order takes no Price(44), and has 1.00"),
        (terms(VERTICAL, "0", type="market"), "takes no Price(44), and has 0.00"),
        (terms(type="stop", stop="1"), "a stop order takes no Price(44)"),
        (terms(price="0"), "Price(44) is 0.00, and must be above zero"),
        (terms(price="-0.05"), "Price(44) is -0.05"),
        (terms(price="100000.10"), "at most 100000.00"),
        (terms(VERTICAL, "100000.05"), "within 100000.00 of zero"),
        (terms(VERTICAL, "-100000.05"), "within 100000.00 of zero"),
        (terms(price=None, type="stop"), "a stop order needs a StopPx(99)"),
        (terms(type="stop_limit"), "a stop-limit order needs a StopPx(99)"),
        (terms(type="stop_limit", stop="0"), "StopPx(99) is 0.00"),
        (terms(stop="1"), "a limit order takes no StopPx(99)"),
        (terms(tif="gtc", expire_ns=at("2022-10-13T10:00")), "for GTD orders, and this one is GTC"),
        (terms(opens=None), "OpenClose(77) is missing with capacity F"),
        (terms(VERTICAL, opens=None, capacity="C"), "LegPositionEffect(564) of leg 1 is missing"),
        (terms(direct_to_par=True), "needs a workstation"),
        (terms(workstation="W\xe9\n"), r"workstation 'W\xe9\n' is named"),
        (terms(minimum_quantity=2), "MinQty(110) is 2, and must be 0 to the order's size of 1"),
        (terms(minimum_quantity=-1), "MinQty(110) is -1"),
        (terms(minimum_quantity=1), "MinQty(110) is for IOC orders, and this one is Day"),
        (terms(post_only=True, tif="opg"), "must rest on the book, and this one is at-the-open"),
        (terms(post_only=True, all_or_none=True), "this one is all-or-none"),
        (terms(post_only=True, type="stop_limit", stop="1"), "this one is a stop-limit order"),
        (terms(type="stop_limit", stop="1", **PAR), "never reaches a book, and this one is a stop-limit"),
        (terms(max_floor=1, **PAR), "never reaches a book, and this one has a MaxFloor"),
        (terms(price_adjust=True, **PAR), "never reaches a book, and this one is marked Price Adjust"),
        (terms(max_floor=-1), "MaxFloor(111) is -1"),
        (terms(max_floor=1_000_000), "MaxFloor(111) is 1000000"),
        (terms(display_range=1), "needs a MaxFloor(111)"),
        (terms(max_floor=5, display_range=5), "DisplayRange(8020) is 5, and must be 0 to 4"),
        (terms(max_floor=5, display_range=-1), "DisplayRange(8020) is -1"),
        (terms(max_floor=5, all_or_none=True), "never displayed"),
        (terms(price=None, type="market", post_only=True), "this one is a market order"),
        (terms(tif="ioc", post_only=True), "this one is IOC"),
        (terms(tif="fok", post_only=True), "this one is FOK"),
        (terms(post_only=True, **PAR), "this one is Direct to PAR"),
        (terms(VERTICAL, post_only=True, coa=True), "asks for a COA"),
        (terms(index_combo=True), "Index Combo (22005) is for spreads"),
        (terms(coa=True), "is for spreads"),
        (terms(coa=False), "is for spreads"),
    ],
)
def test_an_invalid_order_is_told_why(order, cause):
    found = refusal(order)
    assert found.reason.code == "invalid_order"
    assert cause in found.cause


@pytest.mark.parametrize(
    "order",
    [
        terms(quantity=999_999),
        terms(ONE_BY_THREE, quantity=333_333),
        terms(price="0.05"),
        terms(price="100000"),
        terms(ONE_BY_THREE, "100000"),
        terms(ONE_BY_THREE, "-100000"),
        terms(CALL, None, type="market"),
        terms(VERTICAL, None, type="market"),
        terms(opens=None, capacity="M"),
        terms(VERTICAL, opens=None, capacity="N"),
        terms(opens=False),
        terms(minimum_quantity=0, max_floor=0, display_range=0),
    ],
)
def test_the_edges_of_valid(order):
    assert verdict(order) == "ok"


def test_the_largest_order_fits_a_machine_integer_with_room_to_spare():
    assert MAX_PRICE * MAX_CONTRACTS * CONTRACT_MULTIPLIER < 2**57
