"""QuickFIX, with its stock dictionaries and default validation, is a firm in the standard dialect."""

import pytest

from gateway.fix.dialects import VERSIONS
from gateway.model.prices import parse_price
from tests.interop.firms import client, drop_copy, rejecting_nothing
from tests.interop.initiator import Initiator
from tests.interop.installed import stock_dictionary
from tests.interop.orders import OSI, PARTIES, STANDARD_SERIES, STANDARD_SPREAD, cross, limit
from tests.interop.test_quickfix import LIMIT, by_cl_ord_id
from tests.process import Gateway


@pytest.mark.parametrize("version", VERSIONS)
def test_a_trading_day(tmp_path, version):
    clients = {
        "A": client("standard", version, auction_notices=True, restate_carried_orders=True),
        "COPY42": drop_copy("standard", "4.2"),
        "COPY44": drop_copy("standard", "4.4"),
    }
    with rejecting_nothing(tmp_path, **clients) as (gateway, firm, *readers):
        order = limit("standard", version)
        trade_replace_and_cancel(firm, order)
        have_fields_echoed(firm, order)
        send_bad_requests(firm, order)
        be_refused_by_name(firm, order)
        be_restated(firm, order)
        quote_and_cancel(firm)
        cross_an_order(firm, gateway)
        if version == "4.4":
            trade_and_replace_a_spread(firm)
            ask_after_all_and_cancel_all(firm, order)
        hear_of_a_halt(firm, gateway)
        ask_for_the_session(firm)
        see_orders_expire(firm, order, gateway)
        assert firm.drain() == []
        for reader in readers:
            check_copies(reader, has_spreads=version == "4.4")


def test_stock_validation_rejects_our_own_dialect(tmp_path):
    """Or else rejecting nothing would prove nothing."""
    with (
        Gateway(tmp_path, {"clients.A.fix_version": "4.2"}) as gateway,
        Initiator(tmp_path, gateway.fix_port, "4.2", stock_dictionary("4.2")) as firm,
    ):
        firm.send("D", LIMIT | {11: "BUY"})
        firm.send("D", LIMIT | {11: "SELL", 54: "2"})
        assert [each[372] for each in firm.drain() if each[35] == "3"] == ["8", "8"]
        firm.drain()
        assert gateway.metric("curbgate_peer_rejects_total") == 2


def test_a_mass_cancel_is_refused_for_a_reason_without_a_code(tmp_path):
    with rejecting_nothing(tmp_path, A=client("standard", "4.4")) as (_, firm):
        firm.send("q", {11: "PURGE", 530: "1", 55: "NOPE"})
        firm.expect({35: "r", 11: "PURGE", 531: "0"})


def cancel(firm, name):
    firm.send("F", STANDARD_SERIES[firm.version] | {11: f"{name}-X", 41: name, 54: "1"})
    return firm.expect({11: f"{name}-X", 41: name, 150: "4", 151: "0"})


def trade_replace_and_cancel(firm, order):
    is_fix42 = firm.version == "4.2"
    partial, full, status = ("1", "2", {20: "3", 150: "1"}) if is_fix42 else ("F", "F", {150: "I"})
    firm.send("D", order | {11: "BUY", 1: "ACCT"})
    firm.expect({11: "BUY", 150: "0", 151: "10", 1: "ACCT", 48: OSI, 22: "8", 77: "O"})
    firm.send("D", order | {11: "SELL", 54: "2", 38: "4"})
    firm.expect({11: "SELL", 150: "0"})
    fills = by_cl_ord_id([firm.expect({32: "4", 31: "12.50", 336: "RTH", 75: "20221012"}) for _ in range(2)])
    assert [(fill[150], fill[151]) for fill in fills] == [(partial, "6"), (full, "0")]
    assert [fill.get(851) for fill in fills] == ([None, None] if is_fix42 else ["1", "2"])

    firm.send("G", order | {11: "BUY2", 41: "BUY", 38: "8", 44: "12.40"})
    firm.expect({11: "BUY2", 41: "BUY", 150: "5", 151: "4", 44: "12.40"})
    firm.send("H", {11: "BUY2", 54: "1", 55: "SPXW"})
    firm.expect({11: "BUY2", 39: "1", 14: "4"} | status)
    firm.send("F", {11: "WRONG", 41: "BUY2", 54: "2", 55: "SPXW"})
    assert "Side(54)" in firm.expect({35: "9", 11: "WRONG", 434: "1", 39: "1"})[58]
    firm.send("G", order | {11: "OFFTICK", 41: "BUY2", 44: "12.41"})
    firm.expect({35: "9", 11: "OFFTICK", 434: "2"})
    cancel(firm, "BUY2")


def have_fields_echoed(firm, order):
    """Either version may send all of these, and gets back those that its own report has."""
    old, new = {439: "123", 440: "CLEAR", 109: "CLIENT"}, {526: "SECOND", 581: "1"}
    route = {50: "DESK", 116: "SUB", 142: "HERE", 143: "THERE"}
    name = "N" * 62
    firm.send("D", order | old | new | route | {11: name, 100: "W", 453: PARTIES, 48: OSI, 22: "8"})
    report = firm.expect({11: name, 150: "0", 57: "DESK", 129: "SUB", 143: "HERE", 142: "THERE"})
    assert report.items() >= (old if firm.version == "4.2" else new).items()
    if firm.version == "4.4":
        assert (report.every(448), report.every(523)) == (["TRADER1", "123"], ["Ann", "NY"])
    cancel(firm, name)

    firm.send("D", order | {11: "OWN", 581: "99", 453: [{448: "X", 447: "Z", 452: "4001"}]})
    firm.expect({11: "OWN", 150: "0", 581: None, 453: None})
    cancel(firm, "OWN")


def send_bad_requests(firm, order):
    firm.send("F", {11: "LATE", 41: "SELL", 54: "2", 55: "SPXW"})
    firm.expect({35: "9", 102: "0", 39: "2"})
    firm.send("F", {11: "LOST", 41: "NEVER", 54: "2", 55: "SPXW"})
    firm.expect({35: "9", 102: "1", 39: "8"})
    firm.send("H", {11: "NEVER", 54: "1", 55: "SPXW"})
    firm.expect({35: "8", 39: "8", 103: "5"})
    firm.send("D", order | {11: "UNLISTED", 202: "1.0001"})
    firm.expect({11: "UNLISTED", 150: "8", 48: None})
    firm.send("D", order | {11: "STOCK", 55: "IBM"} | dict.fromkeys((167, 200, 205, 201, 202, 461, 541)))
    firm.expect({11: "STOCK", 150: "8", 55: "IBM"})
    firm.send("D", order | {11: "HUGE", 38: "900000"})
    firm.expect({11: "HUGE", 150: "8", 103: "3"})
    firm.send("D", order | {11: "BAD", 44: "1e2"})
    firm.expect({35: "3", 49: "CURBGATE", 371: "44"})
    firm.send("D", order | {11: "ODD", 4999: "1"})
    firm.expect({35: "3", 49: "CURBGATE", 371: "4999"})
    firm.send("E", {66: "LIST"})
    firm.expect({35: "j", 49: "CURBGATE", 372: "E", 380: "3"})


def be_refused_by_name(firm, order):
    refusals = [
        ("D", order | {211: "0.05"}, "(211)"),
        ("D", order | {40: "P"}, "OrdType(40) P"),
        ("D", order | {54: "5"}, "Side(54) 5"),
        ("D", order | {59: "5"}, "TimeInForce(59) 5"),
        ("D", order | {167: "FUT"}, "SecurityType(167) FUT"),
        ("D", order | {77: "R"}, "OpenClose(77) R"),
        ("D", order | {204: None, 528: None}, "default_capacity"),
        ("D", order | {48: OSI.replace("SPXW", "XYZ "), 22: "8"}, "(48)"),
    ]
    if firm.version == "4.2":
        refusals += [("D", order | {59: "7"}, "TimeInForce(59) 7"), ("AB", STANDARD_SPREAD, "NoLegs(555)")]
    for number, (msg_type, fields, named) in enumerate(refusals):
        firm.send(msg_type, fields | {11: f"NO{number}"})
        assert named in firm.expect({35: "8", 11: f"NO{number}", 150: "8"})[58]
    firm.send("F", {11: "SUMMARY", 7700: "AS", 7695: "M1"})
    assert "(7700)" in firm.expect({35: "9", 11: "SUMMARY"})[58]


def be_restated(firm, order):
    firm.send("D", order | {11: "OFFER", 54: "2"})
    firm.expect({11: "OFFER", 150: "0"})
    firm.send("D", order | {11: "BID", 9303: "P", 9479: "P"})
    firm.expect({11: "BID", 150: "0"})
    firm.expect({11: "BID", 150: "D", 378: "3"})
    cancel(firm, "BID")
    firm.send("F", {11: "PULL", 41: "OFFER", 54: "2", 55: "SPXW"})
    firm.expect({41: "OFFER", 150: "4"})


def quote_and_cancel(firm):
    series = STANDARD_SERIES[firm.version]
    good = {299: "GOOD"} | series | {132: "12.40", 134: "5"}
    unlisted = {299: "BAD"} | series | {202: "1", 132: "1", 134: "5", 133: "2", 135: "5"}
    sets = {296: [{302: "1", 311: "SPX", 304: "2", 295: [good, unlisted]}]}
    firm.send("i", {117: "Q1"} | sets)
    for exec_type in "088":
        firm.expect({35: "8", 150: exec_type})
    acknowledgement = firm.expect({35: "b", 117: "Q1", 297: "0"})
    assert acknowledgement.every(299) == ["BAD", "BAD"]
    assert "BAD offer: Y: unknown_series" in acknowledgement[58]
    firm.send("i", {117: "Q2", 47: "F"} | sets)
    firm.expect({35: "b", 117: "Q2", 297: "5"})
    firm.send("Z", {117: "Q3", 298: "1", 295: [series]})
    firm.expect({35: "8", 150: "4", 44: "12.40"})
    firm.expect({35: "b", 117: "Q3", 297: "1"})


def cross_an_order(firm, gateway):
    firm.send(*cross("standard", firm.version, "X"))
    for name in ("X1", "X2"):
        firm.expect({11: name, 150: "0", 548: None if firm.version == "4.2" else "X"})
    notice = firm.expect({35: "R", 55: "SPXW", 54: "1", 38: "2"})
    firm.send("D", limit("standard", firm.version) | {11: "ANSWER", 131: notice[131], 54: "2", 44: "4.40"})
    firm.expect({11: "ANSWER", 150: "0"})
    gateway.move_clock("2022-10-12T10:00:01-04:00")
    outcomes = {(report[11], report[39], report[14]) for report in firm.drain()}
    assert outcomes >= {("X1", "2", "2"), ("X2", "4", "0"), ("ANSWER", "4", "2")}


def trade_and_replace_a_spread(firm):
    named = [leg | {654: name} for leg, name in zip(STANDARD_SPREAD[555], ("low", "high"), strict=True)]
    long = STANDARD_SPREAD | {555: named, 9303: "BL"}
    firm.send("AB", long | {11: "LONG", 44: "4.40", 453: PARTIES})
    assert firm.expect({11: "LONG", 150: "0", 442: "3"}).every(654) == ["low", "high"]
    firm.send("AC", long | {11: "LONG2", 41: "LONG"})
    firm.expect({11: "LONG2", 41: "LONG", 150: "5", 44: "4.50", 555: "2"})
    firm.send("AB", STANDARD_SPREAD | {11: "SHORT", 54: "2", 9303: "BL"})
    firm.expect({11: "SHORT", 150: "0"})
    fills = by_cl_ord_id([firm.expect({150: "F", 39: "2", 32: "2"}) for _ in range(6)])
    assert [(fill[442], fill[54]) for fill in fills[:3]] == [("3", "1"), ("2", "1"), ("2", "2")]
    assert [(fill[442], fill[54]) for fill in fills[3:]] == [("3", "2"), ("2", "2"), ("2", "1")]
    assert [(fill[654], fill[527]) for fill in fills[1:3]] == [("low", fills[0][17]), ("high", fills[0][17])]
    whole, low, high = (parse_price(fill[31]) for fill in fills[:3])
    assert whole == low - high == parse_price("4.50")
    firm.send("AB", long | {11: "ZERO", 44: "0"})
    assert "zero_price_spread" in firm.expect({11: "ZERO", 150: "8"})[58]


def ask_after_all_and_cancel_all(firm, order):
    firm.send("D", order | {11: "ONE", 59: "7"})
    firm.expect({11: "ONE", 150: "0", 59: "7"})
    firm.send("AB", STANDARD_SPREAD | {11: "TWO", 9303: "BL"})
    firm.expect({11: "TWO", 150: "0"})
    firm.send("AF", {584: "ALL", 585: "7"})
    statuses = [firm.expect({150: "I", 584: "ALL", 911: "2"}) for _ in range(2)]
    assert ({status[11] for status in statuses}, statuses[-1][912]) == ({"ONE", "TWO"}, "Y")

    firm.send("q", {11: "PURGE", 530: "7"})
    answers = firm.drain()
    assert {each[11] for each in answers if each.get(150) == "4"} == {"ONE", "TWO"}
    assert [(each[531], each[533]) for each in answers if each[35] == "r"] == [("7", "2")]
    firm.send("AF", {584: "NONE", 585: "7"})
    firm.expect({150: "I", 584: "NONE", 911: "0"})
    firm.send("q", {11: "UNLISTED-CLASS", 530: "2", 311: "NOPE"})
    firm.expect({35: "r", 11: "UNLISTED-CLASS", 531: "0"})


def hear_of_a_halt(firm, gateway):
    gateway.api("POST", "/api/halts", {"class": "SPX"})
    firm.expect({35: "f", 55: "SPX", 326: "2", 325: "Y"})
    gateway.api("DELETE", "/api/halts/SPX")
    firm.expect({35: "f", 55: "SPX", 326: "3"})


def ask_for_the_session(firm):
    firm.send("g", {335: "NOW", 263: "0"})
    answers = firm.drain()
    assert {(each[35], each[335], each[336], each[340]) for each in answers} == {("h", "NOW", "RTH", "2")}
    assert "market time 20221012-14:00:01" in answers[0][58]


def see_orders_expire(firm, order, gateway):
    into_curb = {386: [{336: "RTH"}, {336: "CURB"}]}
    firm.send("D", order | {11: "DAY"})
    firm.expect({11: "DAY", 150: "0"})
    firm.send("D", order | into_curb | {11: "DATED", 59: "6", 432: "20221012"})
    firm.expect({11: "DATED", 150: "0", 59: "6", 432: "20221012"})
    firm.send("D", order | {11: "CARRIED", 59: "1"})
    firm.expect({11: "CARRIED", 150: "0"})

    gateway.move_clock("curb")
    firm.expect({35: "h", 336: "QUEUING", 340: "4", 325: "Y"})
    firm.expect({35: "h", 336: "CURB", 340: "2"})
    (expiry,) = [each for each in firm.drain() if each[35] == "8"]
    assert (expiry[11], expiry[150]) == ("DAY", "4")
    assert expiry[58].startswith("X: expired: ")
    gateway.move_clock("2022-10-13T10:00:00-04:00")
    assert [(each[11], each[150]) for each in firm.drain() if each[35] == "8"] == [("DATED", "4")]
    firm.leave()
    firm.come_back()
    firm.expect({11: "CARRIED", 150: "D", 378: "1"})


def check_copies(reader, has_spreads):
    copies = [each for each in reader.drain() if each[35] in "89"]
    assert {(each[35], each.get(150)) for each in copies} >= {("9", None), *(("8", kind) for kind in "0458D")}
    fills = [each for each in copies if 32 in each]
    assert {fill[11] for fill in fills} >= {"BUY", "SELL", "X1", "ANSWER"}
    assert {fill[109 if reader.version == "4.2" else 448] for fill in fills} == {"A"}
    assert [fill[442] for fill in fills if fill[11] == "LONG2"] == (["3", "2", "2"] if has_spreads else [])


@pytest.mark.parametrize("kind", ["COA", "AIM"])
def test_a_spread_is_auctioned(tmp_path, kind):
    clients = {
        "A": client("standard", "4.4"),
        "B": client("standard", "4.4", auction_notices=True),
        "C": client("standard", "4.2", auction_notices=True),
    }
    with rejecting_nothing(tmp_path, **clients) as (gateway, firm, listener, old_listener):
        firm.send(
            *(cross("standard", "4.4", "X", True) if kind == "AIM" else ("AB", STANDARD_SPREAD | {11: "X1"}))
        )
        firm.expect({11: "X1", 150: "0"})
        notice = listener.expect({35: "R", 167: "MLEG", 58: kind, 44: "4.50"})
        assert notice.every(612) == ["4000", "4010"]
        listener.send("AB", STANDARD_SPREAD | {11: "ANSWER", 131: notice[131], 54: "2", 44: "4.40"})
        listener.expect({11: "ANSWER", 150: "0"})
        gateway.move_clock("2022-10-12T10:00:01-04:00")
        listener.expect({11: "ANSWER", 150: "F", 31: "4.40"})
        assert old_listener.drain() == []
