import pytest

from gateway.model.terms import Instructions, OrderType, Prevention, PreventionMode
from gateway.rules.availability import NOT_BUILT
from tests.rules.entries import CURB, EQUITY, GTH, PAR, QUEUING, VERTICAL, refusal, terms, verdict


@pytest.mark.parametrize(
    ("fields", "name"),
    [
        ({"type": "stop", "price": None, "stop": "1"}, "stop orders"),
        ({"type": "stop_limit", "stop": "1"}, "stop-limit orders"),
        ({"all_or_none": True}, "all-or-none"),
        ({"minimum_quantity": 1, "tif": "ioc"}, "minimum quantity"),
        ({"max_floor": 5, "display_range": 4}, "reserve"),
        ({"post_only": True}, "Post Only"),
        ({"price_adjust": True}, "Price Adjust"),
        ({"prevention": Prevention(PreventionMode.CANCEL_NEWEST, True)}, "trade prevention"),
        ({"attributable": True}, "attributable"),
        ({"compression": True}, "compression"),
        ({"delta_adjusted": True}, "delta-adjusted"),
        ({"auction_id": "A1"}, "auction responses"),
    ],
)
def test_what_is_not_built_is_refused_by_name(fields, name):
    found = refusal(terms(**fields))
    assert found.reason.code == "not_available"
    assert name in found.cause


@pytest.mark.parametrize("fields", [PAR, {"index_combo": True}, {"coa": True}, {"coa": False}])
def test_what_is_accepted(fields):
    assert verdict(terms(VERTICAL, **fields)) == "ok"


def test_no_type_or_instruction_is_silently_ignored():
    honoured = {"market", "limit", "direct_to_par", "index_combo", "coa"}
    details_of_others = {"workstation", "display_range"}
    assert {*OrderType, *Instructions.__struct_fields__} - honoured - details_of_others == set(NOT_BUILT)


@pytest.mark.parametrize(
    ("feature", "fields"),
    [("market", {"type": "market", "price": None}), ("gtc", {"tif": "gtc"}), ("direct_to_par", PAR)],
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
