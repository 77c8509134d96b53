import pytest

from gateway.market.classes.class_settings import INSTRUCTION_NAMES
from gateway.model.terms import Instructions, Prevention, PreventionMode
from tests.rules.entries import CURB, EQUITY, GTH, PAR, QUEUING, VERTICAL, refusal, terms, verdict

PREVENTION = {"prevention": Prevention(PreventionMode.CANCEL_NEWEST, True)}


@pytest.mark.parametrize(
    ("fields", "name"),
    [
        ({"type": "stop", "price": None, "stop": "1"}, "stop spreads"),
        ({"type": "stop_limit", "stop": "1"}, "stop-limit spreads"),
        ({"all_or_none": True}, "all-or-none spreads"),
        ({"minimum_quantity": 1, "tif": "ioc"}, "minimum quantity spreads"),
        ({"price_adjust": True}, "Price Adjust spreads"),
    ],
)
def test_what_only_simple_orders_may_ask(fields, name):
    assert verdict(terms(**fields)) == "ok"
    assert f"not_available: Curbgate does not support {name}" in refusal(terms(VERTICAL, **fields)).text


def test_delta_adjusted_orders_are_refused_by_name():
    assert (
        "not_available: Curbgate does not support delta-adjusted" in refusal(terms(delta_adjusted=True)).text
    )


@pytest.mark.parametrize(
    "fields",
    [
        PAR,
        PREVENTION,
        {"index_combo": True},
        {"coa": True},
        {"coa": False},
        {"max_floor": 5, "display_range": 4},
        {"post_only": True},
        {"attributable": True, "compression": True},
    ],
)
def test_what_a_spread_may_ask(fields):
    assert verdict(terms(VERTICAL, **fields)) == "ok"


def test_every_instruction_has_a_name():
    details = {"workstation", "display_range", "drill_through", "custom_group"}
    assert {*INSTRUCTION_NAMES, *details} == {*Instructions.__struct_fields__}


@pytest.mark.parametrize(
    ("feature", "fields"),
    [
        ("market", {"type": "market", "price": None}),
        ("gtc", {"tif": "gtc"}),
        ("at_the_close", {"tif": "atc"}),
        ("direct_to_par", PAR),
        ("reserve", {"max_floor": 1}),
        ("trade_prevention", PREVENTION),
        ("cross", {"cross_id": "X"}),
        ("auction_response", {"auction_id": "A"}),
        ("bulk_message", {"quote_id": "Q", "capacity": "M"}),
    ],
)
def test_a_class_can_turn_a_feature_off(feature, fields):
    classes = {"SPX": {"disabled": [feature]}}
    assert refusal(terms(**fields), classes=classes).cause == f"{feature} is turned off for SPX in RTH"
    assert verdict(terms(), classes=classes) == "ok"
    assert verdict(terms(EQUITY, **fields), classes=classes) == "ok"


def test_a_queuing_order_meets_the_next_sessions_settings():
    classes = {"SPX": {"gth": {"disabled": ["gtc"]}}}
    times = [QUEUING, GTH, "2022-10-12T09:20", CURB]
    answers = [verdict(terms(tif="gtc", marked="A"), time, classes=classes) for time in times]
    assert answers == ["not_available", "not_available", "ok", "ok"]
