import pytest

from gateway.rules.rulebook import check_cross
from tests.rules.entries import (
    CALL,
    CURB,
    EQUITY,
    GTH,
    PAR,
    QUEUING,
    RTH,
    VERTICAL,
    entry,
    refusal,
    terms,
    verdict,
)

CROSS = {"cross_id": "X"}
RESPONSE = {"auction_id": "A"}
QUOTE = {"quote_id": "Q", "capacity": "M", "opens": None}
REVERSED = "+1:SPXW221118C4010 -1:SPXW221118C4000"


def half(what=CALL, price="1.00", side="sell", **fields):
    return terms(what, price, side=side, **CROSS, **fields)


def cross(agency, contra, time=RTH, contra_id="contra"):
    found = check_cross(entry(agency, time), entry(contra, time, cl_ord_id=contra_id))
    return "ok" if found is None else found.text


@pytest.mark.parametrize("role", [CROSS, RESPONSE, QUOTE])
@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({}, "ok"),
        ({"tif": "ioc", "marked": "A", "attributable": True}, "ok"),
        ({"tif": "gtc"}, "tif_not_allowed"),
        ({"tif": "fok"}, "tif_not_allowed"),
        ({"type": "market", "price": None}, "invalid_order"),
        ({"all_or_none": True}, "invalid_order"),
        ({"max_floor": 1}, "invalid_order"),
        (PAR, "invalid_order"),
    ],
)
def test_what_every_role_allows(role, fields, code):
    assert verdict(terms(**role, **fields)) == code


def test_an_order_has_one_role():
    assert "cannot carry the instruction auction_response" in refusal(terms(**CROSS, **RESPONSE)).cause


def test_bulk_bids_and_offers():
    assert verdict(terms(**QUOTE, post_only=True, price_adjust=True), cl_ord_id="q" * 40) == "ok"
    assert verdict(terms(**QUOTE, marked="B", tif="ioc"), CURB) == "ok"
    assert verdict(terms(VERTICAL, **QUOTE)) == "invalid_order"
    assert verdict(terms(quote_id="Q", capacity="N")) == "invalid_bulk"


@pytest.mark.parametrize(
    ("agency", "contra", "answer"),
    [
        (half(side="buy"), half(), "ok"),
        (half(side="buy"), half(price="0.95"), "ok"),
        (half(VERTICAL, "0", "buy"), half(VERTICAL, "0"), "ok"),
        (half(VERTICAL, "1", "buy"), half(REVERSED, "-1", "buy"), "ok"),
        (half(VERTICAL, "1", "buy"), half(REVERSED, "-1.05", "buy"), "are 0.05 apart"),
        (half(VERTICAL, "1", "buy"), half(REVERSED, "-1"), "on the same side"),
        (half(), half(price="0.95", side="buy"), "are 0.05 apart"),
        (half(), half(), "on the same side"),
        (half(side="buy"), half(EQUITY), "one series or strategy"),
        (half(side="buy"), half(quantity=2), "are 1 and 2"),
        (half(side="buy", price="1.01"), half(), "price_increment: agency order: "),
        (half(side="buy"), half(opens=None), "invalid_order: contra order: "),
    ],
)
def test_pairs(agency, contra, answer):
    found = cross(agency, contra)
    assert found == "ok" if answer == "ok" else answer in found


def test_the_halves_have_their_own_cl_ord_ids():
    assert "its own ClOrdID" in cross(half(side="buy"), half(), contra_id="new")


def test_a_cross_cannot_wait():
    assert cross(half(side="buy", marked="A"), half(marked="A"), GTH) == "ok"
    assert "not_open: contra order" in cross(half(side="buy", marked="A"), half(), GTH)
    assert "not_open: agency order" in cross(half(side="buy", marked="A"), half(marked="A"), QUEUING)


def test_a_response_cannot_buy_at_zero_unless_ioc():
    assert verdict(terms(VERTICAL, "0", **RESPONSE)) == "zero_price_spread"
    assert verdict(terms(VERTICAL, "0", tif="ioc", **RESPONSE)) == "ok"
