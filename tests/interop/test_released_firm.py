"""A firm that still has the released dictionary rejects nothing, whatever it or its neighbours send."""

import pytest

from gateway.fix.dialects import VERSIONS
from tests.interop.firms import client, drop_copy, rejecting_nothing
from tests.interop.orders import OSI, PARTIES, cross, limit, spread
from tests.interop.test_quickfix import LIMIT

NEWER_FIELDS = [
    {439: "123", 440: "CLEAR"},
    {526: "SECOND", 453: PARTIES, 581: "1", 109: "CLIENT"},
    {116: "SUB", 142: "HERE", 143: "THERE"},
    {9303: "RS"},
    {9732: "Z", 109: "CLNT"},
    {47: None, 204: "0"},
    {59: "6", 432: "20221013"},
    {48: OSI, 22: "8"},
    {386: [{336: "RTH"}, {336: "CURB"}]},
]


@pytest.mark.parametrize("version", VERSIONS)
def test_newer_fields_and_other_dialects(tmp_path, version):
    clients = {
        "A": client("curbgate", version, auction_notices=True),
        "B": client("standard", "4.4"),
        "C": client("cboe", "4.2"),
        "COPY": drop_copy("curbgate", version),
        "STOCK": drop_copy("standard", version),
    }
    with rejecting_nothing(tmp_path, **clients) as (gateway, firm, standard, cboe, *readers):
        send_newer_fields(firm)
        be_refused(firm)
        for second, (dialect, other) in enumerate((("standard", standard), ("cboe", cboe)), 1):
            trade_with(firm, other, dialect)
            hear_of_crosses(firm, other, dialect)
            gateway.move_clock(f"2022-10-12T10:00:0{second}-04:00")
            be_refused_and_restated(other, dialect)
        gateway.move_clock("2022-10-14T10:00:00-04:00")
        firm.drain()
        for reader in readers:
            copies = [each for each in reader.drain() if each[35] in "89"]
            for efid in ("BBBB", "CCCC"):
                own = [each for each in copies if each[128] == efid]
                assert {each.get(150) for each in own} >= {"0", "4", "8", "D", None}
                assert {each.get(442) for each in own if 32 in each} == {None, "2", "3"}


def send_newer_fields(firm):
    for number, newer in enumerate(NEWER_FIELDS):
        name, order = f"NEW{number}", LIMIT | newer
        firm.send("D", order | {11: name})
        firm.expect({11: name, 150: "0"})
        firm.send("G", order | {11: f"{name}R", 41: name, 38: "8"})
        firm.expect({11: f"{name}R", 150: "5"})
        firm.send("D", LIMIT | {11: f"{name}S", 54: "2", 38: "1"})
        firm.expect({11: f"{name}S", 150: "0"})
        assert {firm.expect({32: "1"})[11] for _ in range(2)} == {f"{name}R", f"{name}S"}
        firm.send("H", {11: f"{name}R"})
        firm.expect({11: f"{name}R", 39: "1"})
        firm.send("F", {11: f"{name}X", 41: f"{name}R"})
        firm.expect({11: f"{name}X", 150: "4"})
        firm.send("F", {11: f"{name}Y", 41: f"{name}X"})
        firm.expect({35: "9", 11: f"{name}Y"})


def be_refused(firm):
    for number, fields in enumerate(({211: "0.05"}, {40: "P"}, {54: "5"}, {38: "900000"}, {21010: "3000"})):
        firm.send("D", LIMIT | fields | {11: f"NO{number}"})
        firm.expect({11: f"NO{number}", 150: "8"})


def trade_with(firm, other, dialect):
    newer = {439: "123", 440: "CLEAR", 116: "SUB", 9732: "Z", 109: "CLNT"}
    if dialect == "standard":
        newer |= {526: "SECOND", 453: PARTIES, 142: "HERE", 48: OSI, 22: "8", 59: "6", 432: "20221013"}
    for msg_type, theirs, ours, fills in (
        ("D", limit(dialect, other.version), LIMIT, 1),
        ("AB", spread(dialect) | {9303: "BL"}, spread("curbgate") | {9303: "BL"}, 3),
    ):
        name = f"{dialect}{msg_type}"
        other.send(msg_type, theirs | newer | {11: name})
        other.expect({11: name, 150: "0"})
        firm.send(msg_type, ours | {11: name, 54: "2"})
        firm.expect({11: name, 150: "0"})
        for each in (firm, other) * fills:
            each.expect({11: name, 39: "2"})


def hear_of_crosses(firm, other, dialect):
    for name, is_spread in (("SIMPLE", False), ("SPREAD", True)):
        other.send(*cross(dialect, other.version, name, is_spread))
        for side in "12":
            other.expect({11: name + side, 150: "0"})
        firm.expect({35: "R", 1803: "101", 555: "2" if is_spread else None})


def be_refused_and_restated(other, dialect):
    """For the drop copies, whose dictionaries lack some of the codes that this firm is sent."""
    assert {each[39] for each in other.drain()} == {"2"}
    order = limit(dialect, other.version) | {202: "4010", 44: "1.00" if dialect == "cboe" else "2.00"}
    other.send("D", order | {11: "HUGE", 38: "900000"})
    other.expect({11: "HUGE", 150: "8", 103: "3"})
    other.send("F", {11: "LOST", 41: "NEVER"})
    other.expect({35: "9", 11: "LOST"})
    other.send("D", order | {11: "OFFER", 54: "2"})
    other.expect({11: "OFFER", 150: "0"})
    other.send("D", order | {11: "BID", 9303: "P", 9479: "P"})
    assert other.drain()[-1][11] == "BID"
    other.send("F", {11: "PULL", 41: "BID"})
    other.expect({11: "PULL", 150: "4"})
