import pytest

from gateway.model.terms import TimeInForce
from gateway.model.times import NEVER
from gateway.rules.time_in_force import time_in_force_suits_order
from tests.market.markets import at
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


def test_par_takes_no_ioc():
    assert verdict(terms(tif="ioc", **PAR)) == "par_ioc"
    assert verdict(terms(tif="gtc", **PAR)) == "ok"


@pytest.mark.parametrize(
    ("fields", "refused"),
    [
        ({}, set()),
        ({"price": None, "type": "market"}, {"gtc", "gtd"}),
        ({"what": VERTICAL}, {"fok", "atc"}),
        ({"what": VERTICAL, "price": None, "type": "market"}, {"gtc", "gtd", "fok", "atc"}),
    ],
)
def test_each_kind_of_order_has_its_times_in_force(fields, refused):
    for tif in TimeInForce:
        order = terms(tif=tif, expire_ns=at(CURB) if tif == "gtd" else None, **fields)
        time = "2022-10-12T09:20" if tif == "opg" else RTH
        assert verdict(order, time) == ("tif_not_allowed" if tif in refused else "ok"), tif


@pytest.mark.parametrize("fields", [{"type": "stop", "price": None}, {"type": "stop_limit"}])
def test_stops_are_day_gtc_or_gtd(fields):
    taken = {
        tif for tif in TimeInForce if not time_in_force_suits_order(entry(terms(tif=tif, stop="1", **fields)))
    }
    assert taken == {"day", "gtc", "gtd"}


@pytest.mark.parametrize(
    ("expire_ns", "cause"),
    [
        (None, "needs an ExpireTime(126)"),
        (at(RTH), "is 2022-10-12 10:00:00 ET, and must be after the market time of 2022-10-12 10:00:00 ET"),
        (at(RTH) - 1, "is 2022-10-12 09:59:59.999 ET"),
        (-62_135_596_800 * 10**9, "before 1970"),
        (NEVER, "use GTC"),
    ],
)
def test_invalid_expire_times(expire_ns, cause):
    found = refusal(terms(tif="gtd", expire_ns=expire_ns))
    assert found.reason.code == "invalid_expire_time"
    assert cause in found.cause


@pytest.mark.parametrize("expire_ns", [at(RTH) + 1, NEVER - 1])
def test_valid_expire_times(expire_ns):
    assert verdict(terms(tif="gtd", expire_ns=expire_ns)) == "ok"


@pytest.mark.parametrize(
    ("what", "tif", "marked", "time", "code"),
    [
        (CALL, "day", "R", "2022-10-12T16:14:59.999", "ok"),
        (CALL, "day", "R", "2022-10-12T16:15", "session_ended"),
        (CALL, "day", "B", "2022-10-12T16:59:59.999", "ok"),
        (CALL, "day", "R", GTH, "ok"),
        (CALL, "gtc", "R", CURB, "ok"),
        (EQUITY, "day", "R", "2022-10-12T15:59:59.999", "ok"),
        (EQUITY, "day", "R", "2022-10-12T16:00", "session_ended"),
        (EQUITY, "atc", "R", "2022-10-12T16:00", "session_ended"),
        (CALL, "opg", "A", QUEUING, "ok"),
        (CALL, "opg", "A", GTH, "ok"),
        (CALL, "opg", "R", "2022-10-12T09:29:59.999", "ok"),
        (CALL, "opg", "R", "2022-10-12T09:30", "no_opening"),
        (CALL, "opg", "B", RTH, "no_opening"),
        (CALL, "opg", "B", CURB, "no_opening"),
    ],
)
def test_an_order_needs_a_chance_to_trade_today(what, tif, marked, time, code):
    assert verdict(terms(what, tif=tif, marked=marked), time) == code


@pytest.mark.parametrize("tif", ["ioc", "fok"])
@pytest.mark.parametrize(
    ("time", "can_trade"),
    [(QUEUING, ""), (GTH, "A"), ("2022-10-12T09:29:59", ""), (RTH, "RBA"), (CURB, "BA")],
)
def test_immediate_orders_need_an_open_book(tif, time, can_trade):
    for marked in "RBA":
        assert verdict(terms(tif=tif, marked=marked), time) == ("ok" if marked in can_trade else "not_open")
