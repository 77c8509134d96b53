import pytest

from gateway.model.order import Order
from gateway.rules.rulebook import check_cancel
from tests.market.markets import make_market
from tests.rules.entries import CALL, CURB, EQUITY, GTH, PAR, QUEUING, RTH, refusal, terms, verdict

# An order of each RTH-only kind: its fields, its code outside RTH, and its answer inside.
RTH_ONLY = [
    ({"price": None, "type": "market"}, "market_order_session", "ok"),
    ({"price": None, "type": "stop", "stop": "1"}, "stop_order_session", "ok"),
    ({"type": "stop_limit", "stop": "1"}, "stop_order_session", "ok"),
    ({"all_or_none": True}, "instruction_session", "ok"),
    ({"delta_adjusted": True}, "instruction_session", "not_available"),
    ({"tif": "atc"}, "instruction_session", "ok"),
    (PAR, "par_session", "ok"),
]


@pytest.mark.parametrize(
    ("what", "time", "code"),
    [
        (CALL, "2022-10-12T16:59:59.999", "ok"),
        (CALL, "2022-10-12T17:00", "market_closed"),
        (CALL, "2022-10-12T19:59:59.999", "market_closed"),
        (CALL, "2022-10-12T20:00", "ok"),
        (CALL, "2022-10-15T12:00", "market_closed"),
        (EQUITY, "2022-10-12T07:29:59.999", "market_closed"),
        (EQUITY, "2022-10-12T07:30", "ok"),
        (EQUITY, "2022-10-12T16:59:59", "ok"),
    ],
)
def test_entry_window(what, time, code):
    order = terms(what, tif="gtc")
    assert verdict(order, time) == verdict(order, time, was=order) == code


def test_a_closed_market_names_the_class_and_the_time():
    assert refusal(terms(), "2022-10-12T17:14").cause == (
        "SPX takes no orders at 2022-10-12 17:14:00 ET, outside its entry window"
    )


@pytest.mark.parametrize("class_name", ["SPX", "XYZ"])
@pytest.mark.parametrize(
    ("time", "taken"),
    [
        ("16:59:59", {"day", "gtc", "gtd"}),
        ("17:00", {"gtc", "gtd"}),
        ("17:14:59", {"gtc", "gtd"}),
        ("17:15", set()),
    ],
)
def test_cancel_window(class_name, time, taken):
    market = make_market(f"2022-10-12T{time}", [CALL, EQUITY])
    for tif in ("day", "gtc", "gtd"):
        found = check_cancel(market, Order(1, "FIRM1", "a", class_name, terms(tif=tif)))
        assert (found and found.reason.code) == (None if tif in taken else "market_closed")


@pytest.mark.parametrize("marked", "AB")
def test_only_classes_with_the_sessions_take_the_marking(marked):
    assert verdict(terms(EQUITY, marked=marked)) == "class_not_eligible"
    for what in (CALL, "VIX221116C20", "XSP221118C400"):
        assert verdict(terms(what, marked=marked)) == "ok"


@pytest.mark.parametrize(
    ("extra", "marked", "taken"),
    [("gth", "A", True), ("gth", "B", False), ("curb", "A", True), ("curb", "B", True)],
)
def test_a_class_with_one_extra_session(extra, marked, taken):
    calendar = {"hours": [{"classes": ["XYZ"], extra: {"gth": "07:30-09:25", "curb": "16:00-16:15"}[extra]}]}
    assert verdict(terms(EQUITY, marked=marked), calendar=calendar) == (
        "ok" if taken else "class_not_eligible"
    )


@pytest.mark.parametrize(("fields", "outside", "inside"), RTH_ONLY)
def test_rth_only_orders(fields, outside, inside):
    for time in (QUEUING, GTH, RTH, CURB):
        assert verdict(terms(marked="A", **fields), time) == outside
        assert verdict(terms(marked="B", **fields), time) == outside
    order = terms(**fields)
    assert verdict(order, QUEUING) == inside
    assert verdict(order, GTH) == (outside if fields is PAR else inside)
    assert verdict(order, "2022-10-12T09:15") == inside
    assert verdict(order, "2022-10-12T16:14:59.999") == inside
    assert verdict(order, "2022-10-12T16:15") == outside


def test_the_whole_text_of_a_refusal():
    assert refusal(terms(price=None, type="market", marked="B")).text == (
        "Z: market_order_session: market orders trade in RTH only, and this one is marked RTH and Curb "
        "(Rule 5.6(b))"
    )
    assert refusal(terms(**PAR), GTH).cause.endswith("this one was sent during GTH")


@pytest.mark.parametrize(("fields", "outside", "inside"), RTH_ONLY[1:5] + RTH_ONLY[6:])
def test_an_order_already_waiting_for_rth_can_be_replaced_in_curb(fields, outside, inside):
    waiting = terms(tif="gtc", **fields)
    assert verdict(terms(tif="gtc", quantity=2, **fields), CURB, was=waiting) == inside
    assert verdict(waiting, CURB, was=terms(tif="gtc")) == outside


def test_a_replace_cannot_make_a_market_order_for_curb():
    market_order = terms(price=None, type="market", marked="B")
    assert verdict(market_order, was=terms(marked="B")) == "market_order_session"


@pytest.mark.parametrize(
    ("capacity", "marked", "disclosed", "code"),
    [
        ("C", "A", False, "disclosure_missing"),
        ("C", "B", False, "disclosure_missing"),
        ("C", "R", False, "ok"),
        ("U", "A", False, "ok"),
        ("C", "A", True, "ok"),
    ],
)
def test_disclosure(capacity, marked, disclosed, code):
    assert verdict(terms(capacity=capacity, marked=marked), disclosed=disclosed) == code
