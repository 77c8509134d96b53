"""Firms of each dialect trade through a scripted Cboe port, which insists on its own."""

import pytest

from tests.downstream.firms import HIGH_CALL, WITH_SPREADS, told
from tests.downstream.port import Request, insist
from tests.orders.rig import CALL, brief
from tests.orders.venue_messages import bulk, entry

SPX_CALL = "SPXW221118C4000"


def values(message, *tags):
    return tuple(message.get(tag) for tag in tags)


def test_an_order_is_filled_replaced_and_cancelled(any_member):
    firm, port = any_member.firm, any_member.port
    long_id = "not, for|Cboe@" * 4 if firm.dialect == "standard" else "x" * 20
    order = any_member.working(long_id, tags={1: "ACCT", 439: "0123", 440: "MM1"})
    assert values(order.terms, 115, 1, 439, 440, 47, 77) == ("AAAA", "ACCT", "0123", "MM1", "F", "O")
    assert values(order.terms, 55, 200, 205, 201, 202) == ("XYZ", "202211", "18", "1", "50")
    port.fill(order, 4, "0.99")
    reports = firm.read() + firm.replace("a2", long_id, 12, "1.05") + firm.cancel("c1", "a2")
    assert told(reports, 11, 38, 14, 151, 6) == [
        ("fill", long_id, "10", "4", "6", "0.99"),
        ("replace", "a2", "12", "4", "8", "0.99"),
        ("cancel", "c1", "12", "4", "0", "0.99"),
    ]
    assert values(order.terms, 38, 44) == ("12", "1.05")
    assert (order.leaves, any_member.waiting, any_member.anomalies) == (0, 0, {})


@pytest.mark.parametrize(
    ("variant", "stated", "sent"),
    [
        ("curbgate 4.2", {}, ("BL", "R")),
        ("standard 4.4", {}, ("BL", "R")),
        ("curbgate 4.2", {9303: "P"}, ("PL", "R")),
        ("curbgate 4.2", {9303: "P", 9479: "P"}, ("PL", "P")),
        ("curbgate 4.2", {9303: "RS", 9479: "m"}, ("RS", "m")),
        ("cboe 4.2", {}, ("RS", "V")),
        ("cboe 4.2", {9303: "B"}, ("B", "V")),
        ("cboe 4.2", {9303: "P"}, ("P", "P")),
        ("cboe 4.2", {9303: "XL", 9479: "R"}, ("XL", "R")),
    ],
)
def test_the_ports_defaults_never_decide(make_member, variant, stated, sent):
    assert values(make_member(variant).working(tags=stated).terms, 9303, 9479) == sent


def test_standard_fields_go_as_cboes(make_member):
    tags = {528: "P", 529: 5, 77: None, 432: "20221014", 386: 1, 336: "RTH"}
    terms = make_member("standard 4.4").working(tags=tags).terms
    assert values(terms, 47, 77, 59) == ("M", "N", "6")
    assert terms[126].startswith("20221014-20:")


def test_bulk_quotes_go_as_orders(make_member):
    member = make_member(settings={"clients.A.appointments": ["XYZ"]})
    reports = bulk(member.firm, "Q", entry("E", bid=(5, "0.90"), offer=(5, "1.10")))
    assert told(reports, 297) == [("new", None), ("new", None), ("b", "0")]
    assert [values(each, 35, 54, 47, 77) for each in member.port.read()] == [
        ("D", "1", "M", "N"),
        ("D", "2", "M", "N"),
    ]


def test_a_cboe_firm_gets_the_ports_particulars(make_member):
    member = make_member("cboe 4.2")
    order = member.working(tags={59: 1, 7933: "ROUT"})
    member.port.fill(order, 4, "1.00", "X")
    member.overnight()
    member.port.carry_over(order)
    member.port.fill(order, 2, "0.70", "R")
    assert member.heard(442, 9730, 382, 375, 337, 7933, 14, 424, 425, 426) == [
        ("1", "X", "1", "0792", "CNTR", "ROUT", "4", "10", "4", "1.00"),
        ("1", "R", "1", "0792", "CNTR", "ROUT", "6", "6", "2", "0.70"),
    ]
    assert member.anomalies == {}


def test_a_replace_that_ends_the_order(any_member):
    order = any_member.working()
    any_member.port.fill(order, 4, "1.00")
    any_member.firm.read()
    ending = "replace" if any_member.firm.dialect == "cboe" else "cancel"
    assert told(any_member.firm.replace("a2", "a1", 3, "1.00"), 11, 14, 151) == [(ending, "a2", "4", "0")]
    assert [request[35] for request in any_member.port.read()] == ["G"]
    assert (any_member.rig.core.store.live_count, any_member.anomalies) == (0, {})


@pytest.mark.parametrize("cancels", [True, False])
def test_a_replace_that_the_port_refuses(any_member, cancels):
    order = any_member.working()
    any_member.port.refusal = "m: too far through the market"
    reports = any_member.firm.replace("a2", "a1", 10, "1.05", {9619: "Y" if cancels else None})
    assert told(reports, 11) == [("9", "a2"), ("cancel", "a1")][: 1 + cancels]
    assert reports[0][58] == "m: too far through the market"
    assert any_member.port.read()[0].get(9619) == ("Y" if cancels else None)
    assert (order.leaves, any_member.waiting, any_member.anomalies) == (0 if cancels else 10, 0, {})


@pytest.mark.parametrize("variant", WITH_SPREADS)
@pytest.mark.parametrize("side", ["buy", "sell"])
def test_a_spread_comes_back_in_its_firms_frame(make_member, variant, side):
    member = make_member(variant)
    firm, port, sign = member.firm, member.port, "" if side == "buy" else "-"
    long, short = ("1", "2") if side == "buy" else ("2", "1")
    assert told(firm.spread("s1", side, 5, "1.00", legs=((CALL, 1), (HIGH_CALL, -2)))) == [("new",)]
    (order,) = port.orders
    assert [values(leg, 612, 623, 624) for leg in order.legs] == [("50", "1", long), ("55", "2", short)]
    assert order.terms[44] == f"{sign}1.00"

    port.fill_legs(order, 2, "2.50", "0.75")
    package, *legs = reports = firm.read()
    assert told(reports, 442, 654, 54, 32, 31, 14) == [
        ("fill", "3", "L1", long, "2", "1.00", "2"),
        ("fill", "2", "L1", long, "2", "2.50", "2"),
        ("fill", "2", "L2", short, "4", "0.75", "4"),
    ]
    assert values(package, 44, 6) == ("1.00", "1.00")
    if firm.dialect != "curbgate":
        assert [each[527] for each in reports] == [package[17]] * 3
    assert [leg[6] for leg in legs] == (["0", "0"] if firm.dialect == "cboe" else ["2.50", "0.75"])

    assert told(firm.replace("s2", "s1", 6, "1.10"), 44, 151) == [("replace", "1.10", "4")]
    assert order.terms[44] == f"{sign}1.10"
    assert told(firm.cancel("c1", "s2"), 14, 6) == [("cancel", "2", "1.00")]
    assert member.anomalies == {}


@pytest.mark.parametrize("side", ["buy", "sell"])
def test_a_cross_goes_in_allocations(any_member, side):
    firm, port = any_member.firm, any_member.port
    assert sorted(told(firm.cross("1.00", side=side), 11)) == [("new", "AGENCY"), ("new", "CONTRA1")]
    (request,) = port.read()
    assert values(request, 35, 549, 550, 38) == ("s", "1", "1" if side == "buy" else "2", "10")
    agency, contra = port.orders
    assert [values(each.terms, 1, 47) for each in port.orders] == [
        ("AGENCY-ACCT", "C"),
        ("CONTRA1-ACCT", "F"),
    ]
    port.fill(agency, 10, "1.00", "Rb")
    port.fill(contra, 10, "1.00", "Ab")
    codes = {"curbgate": ["C", "C"], "cboe": ["Rb", "Ab"], "standard": [None, None]}[firm.dialect]
    assert any_member.heard(11, 39, 9730) == [("AGENCY", "2", codes[0]), ("CONTRA1", "2", codes[1])]


@pytest.mark.parametrize("variant", ["curbgate 4.2", "curbgate 4.4", "cboe 4.2"])
def test_a_cross_with_several_contras(make_member, variant):
    member = make_member(variant)
    assert told(member.firm.cross("1.00", (5, 3, 2))) == [("new",)] * 4
    assert [own[80] for own in member.port.read()[0].sides["2"]] == ["5", "3", "2"]
    member.port.fill(member.port.orders[2], 3, "1.00", "Ab")
    member.port.cancel(member.port.orders[3], "U: outbid")
    assert told(member.firm.read(), 11, 548) == [("fill", "CONTRA2", "X1"), ("cancel", "CONTRA3", "X1")]


@pytest.mark.parametrize("variant", WITH_SPREADS)
def test_a_crossed_spread_keeps_one_frame_for_both_sides(make_member, variant):
    member = make_member(variant)
    assert told(member.firm.cross("1.00", side="sell", legs=((CALL, 1), (HIGH_CALL, -1)))) == [("new",)] * 2
    assert values(member.port.read()[0], 35, 550, 44, 624) == ("As", "2", "1.00", "1")
    member.port.fill_legs(member.port.orders[0], 10, "2.50", "1.50")
    assert member.heard(11, 54, 31) == [
        ("AGENCY", "2", "1.00"),
        ("AGENCY", "2", "2.50"),
        ("AGENCY", "1", "1.50"),
    ]


def test_the_ports_refusal_is_relayed(any_member):
    any_member.port.refusal = "R: routing is unavailable"
    assert told(any_member.firm.order("a1", "buy", 1, "1.00"), 58) == [
        ("refusal", "R: routing is unavailable")
    ]


def test_what_the_port_would_refuse_never_reaches_it(member):
    firm = member.firm
    member.working("spx", tags={55: "SPXW  221118C04000000"})
    refusals = [
        (firm.order("a1", "buy", 10, "1.00", {111: 2}, name=SPX_CALL), "MaxFloor(111) in SPX"),
        (firm.replace("a2", "spx", 10, "1.00", {111: 2}), "MaxFloor(111) in SPX"),
        (firm.spread("s1", "buy", 1, "1.00", {7928: "DM"}), "PreventMatch(7928)"),
        (firm.spread("s2", "buy", 1, "1.00", {18: "G", 59: 1}), "ExecInst(18) G"),
        (firm.order("a3", "buy", 1, "1.00", {581: 1}), "AccountType(581)"),
        (firm.cross("1.00", tags={581: 1})[:1], "AccountType(581)"),
    ]
    for reports, named in refusals:
        assert [report.reason for report in reports] == ["not_available"] and named in reports[0].text
    assert member.port.read() == []


PARTIES = {453: 1, 448: "DESK", 447: "D", 452: 11}


@pytest.mark.parametrize(("tag", "tags"), [(453, PARTIES), (526, {526: "second"}), (581, {581: 1})])
def test_omit_tags_drops_what_would_be_refused(make_member, tag, tags):
    (refusal,) = make_member("standard 4.4").firm.order("a1", "buy", 1, "1.00", tags)
    assert refusal.reason == "not_available" and f"({tag})" in refusal.text and "omit_tags" in refusal.text
    member = make_member("standard 4.4", {"book.omit_tags": [tag]})
    reports = member.firm.order("a1", "buy", 1, "1.00", tags)
    assert brief(reports) == [("a1", "0", None)] and reports[0][tag] == str(tags[tag])


def test_omit_tags_takes_nothing_that_changes_a_trade(make_member):
    with pytest.raises(ValueError, match="`omit_tags` has 18"):
        make_member(settings={"book.omit_tags": [18]})


@pytest.mark.parametrize(
    "change",
    [
        {50: None},
        {57: "PROD"},
        {60: None},
        {167: None},
        {9303: None},
        {9479: None},
        {541: "20221118"},
        {35: "H"},
        {11: "~a"},
        {11: "a;b"},
        {11: "a" * 21},
        {55: "XYZ   221118C00050000"},
        {21: "1"},
    ],
    ids=str,
)
def test_the_scripted_port_does_insist(member, change):
    member.firm.order("a1", "buy", 1, "1.00")
    (taken,) = member.port.read()
    with pytest.raises(AssertionError):
        insist(Request([(tag, value) for tag, value in (dict(taken.pairs) | change).items() if value]))
