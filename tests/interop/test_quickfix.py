"""QuickFIX trades a day against the real gateway process, and rejects nothing that it is sent."""

import pytest

from gateway.fix.dialects import VERSIONS
from gateway.model.prices import parse_price
from tests.interop.initiator import Initiator
from tests.process import Gateway

SERIES = {55: "SPXW", 167: "OPT", 200: "202211", 205: "18", 201: "1", 202: "4000"}
MARKET = SERIES | {21: "1", 47: "F", 77: "O", 54: "1", 38: "10", 40: "1"}
LIMIT = MARKET | {40: "2", 44: "12.50"}
SPREAD = {167: "MLEG", 47: "F", 38: "2", 40: "2", 44: "4.50", 9303: "BL"}
BUY_VERTICAL = [
    ("low", "SPXW", "OC", "20221118", "4000", "1", "1", "O"),
    ("high", "SPXW", "OC", "20221118", "4010", "1", "2", "O"),
]


@pytest.mark.parametrize("version", VERSIONS)
def test_a_trading_day(tmp_path, version):
    with Gateway(tmp_path, {"clients.A.fix_version": version}) as gateway:
        with Initiator(tmp_path, gateway.fix_port, version) as firm:
            trade_replace_and_cancel(firm, version)
            trade_a_spread(firm)
            send_bad_requests(firm)
            meet_the_headline_refusals(firm, gateway)
        firm.expect({35: "5"})
    assert not {"2", "3", "j"} & set(firm.sent_types)
    assert firm.sent_types.count("A") == 1


def trade_replace_and_cancel(firm, version):
    partial, full, status = ("1", "2", {20: "3", 150: "1"}) if version == "4.2" else ("F", "F", {150: "I"})
    firm.send("D", LIMIT | {11: "BUY", 1: "ACCT", 50: "DESK", 57: "TEST"})
    firm.expect({11: "BUY", 150: "0", 151: "10", 1: "ACCT", 128: "AAAA", 50: "TEST", 57: "DESK"})
    firm.send("D", LIMIT | {11: "SELL", 54: "2", 38: "4"})
    firm.expect({11: "SELL", 150: "0"})
    fills = by_cl_ord_id([firm.expect({32: "4", 31: "12.50", 336: "RTH", 75: "20221012"}) for _ in range(2)])
    assert [(fill[150], fill[151], fill[9730]) for fill in fills] == [(partial, "6", "A"), (full, "0", "R")]

    firm.send("G", LIMIT | {11: "BUY2", 41: "BUY", 38: "8", 44: "12.40"})
    firm.expect({11: "BUY2", 41: "BUY", 150: "5", 151: "4", 44: "12.40"})
    firm.send("H", {11: "BUY2", 54: "1", 55: "SPXW"})
    firm.expect({11: "BUY2", 39: "1", 14: "4"} | status)
    firm.send("F", {11: "PULL", 41: "BUY2", 54: "1", 55: "SPXW"})
    firm.expect({11: "PULL", 41: "BUY2", 150: "4", 151: "0"})


def trade_a_spread(firm):
    firm.send("AB", SPREAD | {11: "LONG"}, BUY_VERTICAL)
    firm.expect({11: "LONG", 150: "0", 555: "2"})
    firm.send("AB", SPREAD | {11: "SHORT", 54: "2"}, BUY_VERTICAL)
    firm.expect({11: "SHORT", 150: "0"})
    fills = by_cl_ord_id([firm.expect({39: "2", 32: "2"}) for _ in range(6)])
    assert [(fill[442], fill[54]) for fill in fills[:3]] == [("3", "1"), ("2", "1"), ("2", "2")]
    assert [(fill[442], fill[54]) for fill in fills[3:]] == [("3", "2"), ("2", "2"), ("2", "1")]
    whole, low, high = (parse_price(fill[31]) for fill in fills[:3])
    assert whole == low - high == parse_price("4.50")


def send_bad_requests(firm):
    firm.send("F", {11: "LATE", 41: "SELL"})
    firm.expect({35: "9", 102: "0", 39: "2"})
    firm.send("H", {11: "NEVER"})
    firm.expect({35: "8", 39: "8", 103: "5"})
    firm.send("D", LIMIT | {11: "HALF", 38: "0.5", 205: "31"})
    firm.expect({11: "HALF", 150: "8"})
    firm.send("D", LIMIT | {11: "BAD", 44: "1e2"})
    firm.expect({35: "3", 371: "44"})


def meet_the_headline_refusals(firm, gateway):
    firm.send("AB", SPREAD | {11: "ZERO", 44: "0"}, BUY_VERTICAL)
    assert firm.expect({11: "ZERO", 150: "8"})[58].startswith("Z: zero_price_spread: ")
    firm.send("D", LIMIT | {11: "DAY"})
    firm.expect({11: "DAY", 150: "0"})
    gateway.move_clock("curb")
    firm.expect({35: "h", 625: "regular", 336: "QUEUING", 340: "4", 75: "20221012"})
    firm.expect({35: "h", 625: "all_sessions", 336: "CURB", 340: "2"})
    assert firm.expect({11: "DAY", 150: "4"})[58].startswith("X: expired: ")
    firm.send("D", MARKET | {11: "CURB"})
    assert firm.expect({11: "CURB", 150: "8"})[58].startswith("Z: market_order_session: ")


def by_cl_ord_id(reports):
    return sorted(reports, key=lambda fields: fields[11])
