import re
from importlib.resources import files

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.model import reasons
from gateway.model.reasons import REASONS, Refusal
from gateway.model.terms import OrderType, TimeInForce
from tests.rules.entries import (
    CALL,
    CURB,
    EQUITY,
    GTH,
    PAR,
    QUEUING,
    RTH,
    VERTICAL,
    refusal,
    terms,
    verdict,
)

RULEBOOK = files("gateway.rules").joinpath("rulebook.py").read_text()
CODES = [name.lower() for name in re.findall(r"if cause := .*?reasons\.(\w+), cause", RULEBOOK, re.DOTALL)]
CODES.insert(CODES.index("rate_limit"), "locked_out")  # which makes its own refusal


def test_the_rules_run_in_the_order_of_the_table_of_reasons():
    table = list(REASONS)
    assert table[: table.index("strike_interval")] == CODES


def test_mending_each_fault_uncovers_the_next():
    order = {
        "what": "+2:SPXW221011C4000 +8:SPXW221011P4000",
        "price": "0.01",
        "quantity": 0,
        "type": "stop_limit",
        "stop": "1",
        "tif": "ioc",
        "marked": "B",
        "capacity": "C",
        "all_or_none": True,
        "price_adjust": True,
    }
    setting = {"time": "2022-10-12T18:00", "cl_ord_id": "live", "listed": [], "disclosed": False}
    for code, mend_order, mend_setting in [
        ("duplicate_order_id", {}, {"cl_ord_id": "new"}),
        ("invalid_order", {"quantity": 1}, {}),
        ("unknown_series", {}, {"listed": None}),
        ("invalid_legs", {"what": "+1:SPXW221011C4000 +4:SPXW221011P4000"}, {}),
        ("market_closed", {}, {"time": RTH}),
        ("series_expired", {"what": "+1:XYZ221118C50 +4:XYZ221118P50"}, {}),
        ("class_not_eligible", {"what": "+1:SPXW221118C4000 +4:SPXW221118P4000"}, {}),
        ("stop_order_session", {"type": "limit", "stop": None}, {}),
        ("instruction_session", {"all_or_none": False, "price_adjust": False, **PAR}, {}),
        ("par_session", {"direct_to_par": False, "workstation": "", "price_adjust": True, "tif": "fok"}, {}),
        ("complex_ratio", {"what": f"+1:{CALL} +3:SPXW221118P4000"}, {"closing_only": [CALL]}),
        ("not_available", {"price_adjust": False}, {}),
        ("tif_not_allowed", {"tif": "gtd"}, {}),
        ("invalid_expire_time", {"tif": "ioc"}, {"time": GTH}),
        ("not_open", {"tif": "opg"}, {"time": RTH}),
        ("no_opening", {"tif": "day"}, {}),
        ("disclosure_missing", {}, {"disclosed": True}),
        ("closing_only", {"opens": False}, {}),
        ("price_increment", {"price": "0.15"}, {}),
        ("buy_strategy_price", {"price": "0.20"}, {}),
        ("ok", {}, {}),
    ]:
        assert verdict(terms(**order), **setting) == code
        order |= mend_order
        setting |= mend_setting


@pytest.mark.parametrize(
    ("order", "time", "code"),
    [
        (terms(EQUITY, None, type="market", marked="B"), RTH, "class_not_eligible"),
        (terms(CALL, None, type="market", all_or_none=True, **PAR), CURB, "market_order_session"),
        (terms(tif="ioc", **PAR), CURB, "par_session"),
        (terms(tif="ioc", attributable=True, **PAR), RTH, "par_ioc"),
        (terms(VERTICAL, "0"), CURB, "session_ended"),
    ],
)
def test_the_earlier_of_two_faults_is_reported(order, time, code):
    assert verdict(order, time) == code


def test_a_flaw_waits_for_its_reasons_turn():
    decode_error = Refusal(reasons.PRICE_INCREMENT, "too many decimals")
    assert verdict(terms(), CURB, decode_error=decode_error) == "session_ended"
    assert refusal(terms(VERTICAL, "0"), decode_error=decode_error) is decode_error


def test_a_flaw_comes_before_what_its_stand_in_value_would_break():
    decode_error = Refusal(reasons.INVALID_ORDER, "a fractional size")
    assert refusal(terms(quantity=0), decode_error=decode_error) is decode_error
    assert verdict(terms(quantity=0), decode_error=decode_error, cl_ord_id="live") == "duplicate_order_id"


def test_a_flaw_whose_reason_no_rule_has_is_still_reported():
    decode_error = Refusal(reasons.NO_MARKET, "from elsewhere")
    assert refusal(terms(), decode_error=decode_error) is decode_error


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.builds(
        terms,
        st.sampled_from([CALL, EQUITY, VERTICAL]),
        st.sampled_from([None, "1.00", "0"]),
        type=st.sampled_from(OrderType),
        tif=st.sampled_from(TimeInForce),
        marked=st.sampled_from("RBA"),
    ),
    st.sampled_from([QUEUING, GTH, RTH, CURB]),
)
def test_nothing_but_a_limit_order_is_ever_let_into_gth_or_curb(order, time):
    if verdict(order, time) == "ok" and (order.eligibility != "R" or time == CURB):
        assert order.order_type is OrderType.LIMIT
        assert order.time_in_force is not TimeInForce.AT_THE_CLOSE
