"""Paired crosses and auction announcements."""

import pytest

from gateway.client.terms import leg_group
from tests.orders.rig import brief
from tests.orders.venue_messages import AGENCY, CONTRA, cross, side

LISTENING = {"clients.B.auction_notices": True}
VERTICAL = leg_group([("buy", 1, "SPXW221118C4000"), ("sell", 1, "SPXW221118C4010")], None)
AFTERWARDS = "2022-10-12T10:00:01"


@pytest.mark.parametrize("restart", [False, True])
def test_a_cross_is_announced_answered_and_traded(make_rig, restart):
    rig = make_rig(LISTENING)
    listener = rig.firm("B")
    accepted = cross(rig.firm("A"), "1.10")
    assert [(each[11], each[150], each[548], each[1]) for each in accepted] == [
        ("AGENCY", "0", "X1", "AGENCY-ACCT"),
        ("CONTRA", "0", "X1", "CONTRA-ACCT"),
    ]
    (notice,) = listener.read()
    assert [notice[tag] for tag in (35, 1803, 55, 202, 54, 38, 44)] == [
        "R",
        "101",
        "XYZ",
        "50",
        "1",
        "10",
        "1.10",
    ]
    assert not {1, 11, 76, 548} & {tag for tag, _ in notice.fields}
    assert rig.core.monitor.auctions["aim"] == 1
    assert brief(listener.order("BETTER", "sell", 4, "1.05", {9370: notice[9370]})) == [("BETTER", "0", None)]
    if restart:
        rig.restart()
    firm, listener = rig.firm("A"), rig.firm("B")
    rig.move_clock(AFTERWARDS)
    fills = [each for each in firm.read() if each[11] == "AGENCY"]
    assert [(each[32], each[31], each[548]) for each in fills] == [("4", "1.05", "X1"), ("6", "1.10", "X1")]
    assert listener.read()[0][880] == fills[0][880] != fills[1][880]


def test_a_zero_priced_spread_can_be_crossed_and_names_an_attributable_firm(make_rig):
    rig = make_rig(LISTENING)
    firm, listener = rig.firm("A"), rig.firm("B")
    assert [each[150] for each in cross(firm, "0", tags={9732: "Y"}, legs=VERTICAL)] == ["0", "0"]
    (notice,) = listener.read()
    assert (notice[76], [leg[612] for leg in notice.legs], 564 in notice) == ("AAAA", ["4000", "4010"], False)
    rig.move_clock(AFTERWARDS)
    assert [(each[39], each[548]) for each in firm.read()] == [("2", "X1")] * 6


@pytest.mark.parametrize(
    ("price", "sides", "code"),
    [
        ("1.10", (AGENCY, side(2, "CONTRA", 9)), "invalid_order"),
        ("1.10", (AGENCY, side(1, "CONTRA")), "invalid_order"),
        ("1.10", (AGENCY, side(2, "AGENCY")), "invalid_order"),
        ("1.30", (AGENCY, CONTRA), "cross_price"),
    ],
)
def test_a_refusal_rejects_both_halves(rig, price, sides, code):
    rig.firm("B").order("OFFER", "sell", 1, "1.20")
    reports = cross(rig.firm("A"), price, sides)
    assert [(each[150], each.reason, each[548]) for each in reports] == [("8", code, "X1")] * 2
    assert rig.core.clients["A"].orders == {}


@pytest.mark.parametrize("sides", [(), (AGENCY, CONTRA, CONTRA)])
def test_a_cross_without_two_sides_is_malformed(rig, sides):
    (reject,) = cross(rig.firm("A"), "1.10", sides)
    assert (reject.msg_type, reject[371]) == ("3", "552")


def test_a_cross_with_one_side_is_refused(rig):
    (report,) = cross(rig.firm("A"), "1.10", (AGENCY,))
    assert (report[150], report.reason) == ("8", "invalid_order")
    assert "NoSides(552)" in report[58]


def test_a_resent_cross_is_not_taken_twice(rig):
    firm = rig.firm("A")
    cross(firm, "1.10")
    rig.move_clock(AFTERWARDS)
    firm.read()
    assert [(each[20], each[39]) for each in cross(firm, "1.10", header=[(97, "Y")])] == [("3", "2")] * 2


def test_no_announcement_waits_for_an_absent_client(make_rig):
    rig = make_rig(LISTENING)
    rig.firm("A").send("AB", [(11, "COA"), (38, 1), (40, 2), (44, "4.50"), (47, "M"), *VERTICAL])
    assert (rig.core.monitor.auctions["coa"], rig.core.sessions["B"].next_out) == (1, 1)
