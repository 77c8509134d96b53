"""QuickFIX quotes, crosses and hears of halts, and rejects nothing that it is sent."""

import pytest

from gateway.fix.dialects import VERSIONS
from tests.interop.initiator import Initiator, group_entry
from tests.interop.test_quickfix import BUY_VERTICAL, LIMIT, SERIES
from tests.process import Gateway

CROSS = {548: "X", 549: "1", 550: "1", 40: "2", 9732: "Y"}


@pytest.mark.parametrize("version", VERSIONS)
def test_quotes_crosses_and_notices(tmp_path, version):
    settings = {"clients.A.fix_version": version, "clients.A.auction_notices": True}
    with Gateway(tmp_path, settings) as gateway:
        with Initiator(tmp_path, gateway.fix_port, version) as firm:
            quote_and_cancel(firm)
            cross_an_order_and_a_spread(firm, gateway)
            be_restated(firm)
            gateway.api("POST", "/api/halts", {"class": "SPX"})
            firm.expect({35: "h", 55: "SPX", 336: "RTH", 340: "1"})
        firm.expect({35: "5"})
    assert not {"2", "3", "j"} & set(firm.sent_types)


def quote_and_cancel(firm):
    good = group_entry(295, {299: "GOOD"} | SERIES | {132: "12.40", 134: "5"})
    unlisted = group_entry(295, {299: "BAD"} | SERIES | {202: "1", 132: "1", 134: "5", 133: "2", 135: "5"})
    sets = [group_entry(296, {302: "1", 311: "SPX", 304: "2"}, good, unlisted)]
    firm.send("i", {117: "Q1", 22017: "A", 9303: "P"}, groups=sets)
    for exec_type in "088":
        firm.expect({117: "Q1", 150: exec_type})
    acknowledgement = firm.expect({35: "b", 297: "0", 296: "1", 295: "2", 299: "BAD", 54: "1"})
    assert acknowledgement[58].startswith("Y: unknown_series: ")
    firm.send("i", {117: "Q2", 47: "F"}, groups=sets)
    firm.expect({35: "b", 117: "Q2", 297: "5"})
    firm.send("Z", {117: "Q3", 298: "1"}, groups=[group_entry(295, SERIES)])
    firm.expect({117: "Q1", 150: "4"})
    firm.expect({35: "b", 117: "Q3", 297: "1"})


def cross_an_order_and_a_spread(firm, gateway):
    sides = [group_entry(552, {54: side, 11: side, 1: "ACCT", 38: "2", 47: "F", 77: "O"}) for side in "12"]
    for second, msg_type, fields, legs in ((1, "s", SERIES, ()), (2, "As", {}, BUY_VERTICAL)):
        firm.send(msg_type, CROSS | fields | {44: "4.50"}, legs, sides)
        for side in "12":
            firm.expect({11: side, 150: "0", 548: "X", 9732: "Y"})
        firm.expect({35: "R", 1803: "101", 76: "AAAA", 54: "1", 38: "2", 555: "2" if legs else None})
        gateway.move_clock(f"2022-10-12T10:00:0{second}-04:00")
        assert len({firm.expect({39: "2", 548: "X"})[880] for _ in range(2 + 2 * len(legs))}) == 1


def be_restated(firm):
    firm.send("D", LIMIT | {11: "OFFER", 54: "2"})
    firm.expect({11: "OFFER", 150: "0"})
    firm.send("D", LIMIT | {11: "BID", 9303: "P", 9479: "P", 22006: "Y"})
    firm.expect({11: "BID", 150: "0", 22006: "Y"})
    firm.expect({11: "BID", 150: "D", 378: "3", 9690: "12.40"})
