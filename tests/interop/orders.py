"""Requests as a firm of each dialect writes them."""

from tests.interop.initiator import LEG_TAGS
from tests.interop.test_quickfix import BUY_VERTICAL, LIMIT, SERIES

OSI = "SPXW  221118C04000000"
STANDARD_SERIES = {
    "4.2": SERIES,
    "4.4": {55: "SPXW", 167: "OPT", 461: "OCXXXX", 541: "20221118", 202: "4000"},
}
STANDARD_CAPACITY = {"4.2": {204: "1"}, "4.4": {528: "P"}}
STANDARD_LEGS = [
    {600: "SPXW", 608: "OCXXXX", 611: "20221118", 612: strike, 623: "1", 624: side}
    for strike, side in (("4000", "1"), ("4010", "2"))
]
STANDARD_SPREAD = {55: "SPXW", 167: "MLEG", 528: "P", 54: "1", 38: "2", 40: "2", 44: "4.50"} | {
    555: [leg | {564: "O"} for leg in STANDARD_LEGS]
}
OUR_LEGS = [dict(zip(LEG_TAGS, leg, strict=True)) for leg in BUY_VERTICAL]
OUR_SPREAD = {167: "MLEG", 47: "F", 54: "1", 38: "2", 40: "2", 44: "4.50", 555: OUR_LEGS}
PARTIES = [
    {448: "TRADER1", 447: "D", 452: "11", 802: [{523: "Ann", 803: "2"}, {523: "NY", 803: "25"}]},
    {448: "123", 447: "D", 452: "4"},
]


def limit(dialect, version):
    """Buys 10 of the 4000 call at 12.50."""
    if dialect != "standard":
        return LIMIT
    terms = {21: "1", 77: "O", 54: "1", 38: "10", 40: "2", 44: "12.50"}
    return STANDARD_SERIES[version] | STANDARD_CAPACITY[version] | terms


def spread(dialect):
    """Buys 2 of the 4000/4010 call vertical at 4.50."""
    return STANDARD_SPREAD if dialect == "standard" else OUR_SPREAD


def cross(dialect, version, name, is_spread=False):
    """The MsgType and fields of an AIM for 2 at 4.50, whose orders are `name` and their side."""
    fields = {548: name, 549: "1", 550: "1", 40: "2", 44: "4.50"}
    if dialect == "standard":
        own = {38: "2", 77: "O"} | STANDARD_CAPACITY[version]
        sides = [{54: side, 11: name + side} | own for side in "12"]
        legs = {55: "SPXW", 167: "MLEG", 555: STANDARD_LEGS}
        return "s", fields | (legs if is_spread else STANDARD_SERIES[version]) | {552: sides}
    if dialect == "cboe":
        fields[38] = "2"
        sides = [{54: side, 78: [{80: "2", 11: name + side, 47: "F", 77: "O"}]} for side in "12"]
    else:
        sides = [{54: side, 11: name + side, 38: "2", 47: "F", 77: "O"} for side in "12"]
    return "As" if is_spread else "s", fields | ({555: OUR_LEGS} if is_spread else SERIES) | {552: sides}
