import pytest

from gateway.rules.pricing import price_on_tick
from tests.rules.entries import CALL, CURB, EQUITY, PAR, VERTICAL, entry, refusal, terms, verdict

SELL_VERTICAL = "-1:SPXW221118C4000 +1:SPXW221118C4010"
BOX = "+1:SPXW221118C4000 -1:SPXW221118P4000 -1:SPXW221118C4010 +1:SPXW221118P4010"
CONDOR = "+1:SPXW221118C4000 -1:SPXW221118C4010 -1:SPXW221118C4020 +1:SPXW221118C4030"
ALL_BUYS = "+1:XYZ221118C50 +2:XYZ221118P50"
ALL_SELLS = "-1:XYZ221118C50 -2:XYZ221118P50"


@pytest.mark.parametrize(
    ("what", "on", "off"),
    [
        (CALL, "0.05 2.95 3.00 3.10", "0.01 2.99 3.05"),
        (EQUITY, "0.01 2.99 3.00 3.05", "0.005 2.9901 3.01"),
        ("VIX221116C20", "2.99 3.05", "3.01"),
        ("XSP221118C400", "2.99 3.01", "3.005"),
        (VERTICAL, "0.05 3.05 -0.05", "0.01 -0.01"),
        (BOX, "9.99 -0.09", "9.995"),
        (CONDOR, "1.05", "1.01"),
        ("+1:XYZ221118C50 -1:XYZ221118C55", "3.01", "0.005"),
    ],
)
def test_increments(what, on, off):
    assert {verdict(terms(what, price)) for price in on.split()} == {"ok"}
    assert {verdict(terms(what, price)) for price in off.split()} == {"price_increment"}


def test_an_off_tick_price_is_told_its_step():
    assert (
        refusal(terms(price="10.05")).cause
        == "Price(44) is 10.05, and at that level SPX trades in steps of 0.10"
    )
    assert "StopPx(99) is 3.05" in price_on_tick(entry(terms(type="stop_limit", stop="3.05")))


@pytest.mark.parametrize(
    ("order", "code"),
    [
        (terms(VERTICAL, "0"), "zero_price_spread"),
        (terms(VERTICAL, "0", tif="gtc"), "zero_price_spread"),
        (terms(VERTICAL, "0", coa=True), "zero_price_spread"),
        (terms(SELL_VERTICAL, "0", side="sell"), "zero_price_spread"),
        (terms("+1:XYZ221118C40 -2:XYZ221118C60 +1:XYZ221118C80", "0"), "zero_price_spread"),
        (terms("+1:XYZ221118C40 -2:XYZ221118C65 +1:XYZ221118C80", "0"), "zero_price_spread"),
        (terms("+1:XYZ221118P40 -2:XYZ221118P55 +1:XYZ221118P80", "0"), "zero_price_spread"),
        (terms("+1:XYZ221118C40 -2:XYZ221118C55 +1:XYZ221118C80", "0"), "ok"),
        (terms("+1:SPX221118C4000 -1:SPXW221118C4010", "0"), "ok"),
        (terms(VERTICAL, "0.05"), "ok"),
        (terms(VERTICAL, "0", tif="ioc"), "ok"),
        (terms(VERTICAL, "0", **PAR), "ok"),
        (terms(VERTICAL, "0", side="sell"), "ok"),
        (terms(SELL_VERTICAL, "0"), "ok"),
        (terms(BOX, "0"), "ok"),
    ],
)
def test_zero_priced_spreads(order, code):
    assert verdict(order) == code


def test_a_replace_down_to_zero_is_refused():
    assert verdict(terms(VERTICAL, "0"), was=terms(VERTICAL, "0.05")) == "zero_price_spread"


def test_the_zero_price_check_is_set_by_class_and_session():
    classes = {"VIX": {"zero_price_check": False}, "SPX": {"curb": {"zero_price_check": False}}}
    assert verdict(terms("+1:VIX221116C20 -1:VIX221116C25", "0"), classes=classes) == "ok"
    assert verdict(terms(VERTICAL, "0", marked="B"), classes=classes) == "zero_price_spread"
    assert verdict(terms(VERTICAL, "0", marked="B"), CURB, classes=classes) == "ok"


def test_settings_across_roots_do_not_depend_on_the_order_of_the_legs():
    classes = {"SPX": {"roots": {"SPX": {"disabled": ["gtc"]}}}}
    for legs in ("+1:SPX221118C4000 -1:SPXW221118C4010", "-1:SPXW221118C4010 +1:SPX221118C4000"):
        assert verdict(terms(legs, tif="gtc"), classes=classes) == "not_available"
    assert verdict(terms(VERTICAL, tif="gtc"), classes=classes) == "ok"


@pytest.mark.parametrize(
    ("order", "code"),
    [
        (terms(ALL_BUYS, "-0.01"), "buy_strategy_price"),
        (terms(ALL_BUYS, "0"), "buy_strategy_price"),
        (terms(ALL_BUYS, "0", tif="ioc"), "buy_strategy_price"),
        (terms(ALL_BUYS, "0.02"), "buy_strategy_price"),
        (terms(ALL_BUYS, "0.03"), "ok"),
        (terms(ALL_BUYS, None, type="market"), "ok"),
        (terms(ALL_BUYS, "0", side="sell"), "ok"),
        (terms(ALL_SELLS, "0"), "ok"),
        (terms(ALL_SELLS, "0.03", side="sell"), "buy_strategy_price"),
        (terms(ALL_SELLS, "-0.02", side="sell"), "buy_strategy_price"),
        (terms(ALL_SELLS, "-0.03", side="sell"), "ok"),
        (terms("+1:SPXW221118C4000 +1:SPXW221118P4000", "0.05"), "buy_strategy_price"),
        (terms("+1:SPXW221118C4000 +1:SPXW221118P4000", "0.10"), "ok"),
    ],
)
def test_buy_strategies(order, code):
    assert verdict(order) == code


def test_the_buffer_lets_a_small_credit_through_but_never_zero():
    classes = {"XYZ": {"buy_strategy_buffer": "0.10"}}
    assert verdict(terms(ALL_BUYS, "-0.10"), classes=classes) == "ok"
    assert "at most 0.10, and this one asks 0.11" in refusal(terms(ALL_BUYS, "-0.11"), classes=classes).cause
    assert "at least 0.03, and this one pays 0.00" in refusal(terms(ALL_BUYS, "0"), classes=classes).cause
