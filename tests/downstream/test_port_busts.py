"""A Cboe port busts and corrects with 35=UCC: one for each leg, and none that changes an order's totals."""

import pytest

from tests.downstream.firms import WITH_SPREADS, told


def totals(member):
    """CumQty, and its value in dollars a contract."""
    (order,) = member.rig.core.store.orders.values()
    return order.filled, order.filled_value / 10_000


@pytest.mark.parametrize("restarts", [False, True])
def test_corrections_and_a_bust_reach_the_firm(any_member, restarts):
    firm, port = any_member.firm, any_member.port
    order = any_member.working(tags={439: "0123"})
    trade = port.fill(order, 4, "1.00")
    port.fill(order, 6, "1.00")
    fill, _ = firm.read()
    reports = []
    for amend in (
        lambda: port.correct(trade, size=3),
        lambda: port.correct(trade, "0.70"),
        lambda: port.bust(trade),
    ):
        if restarts:
            any_member.restart()
        amend()
        reports += firm.read()
    assert told(reports, 19) == [
        ("correction", fill[17]),
        ("correction", reports[0][17]),
        ("bust", reports[1][17]),
    ]
    if firm.dialect == "cboe":
        same = (37, 11, 55, 200, 205, 201, 202, 54, 77, 9730, 439, 31, 32)
        for report in reports:
            assert [report[tag] for tag in (35, 42, *same)] == ["UCC", *[fill[tag] for tag in (60, *same)]]
        assert [(each.get(6655), each.get(9620)) for each in reports] == [
            ("3", "1.00"),
            ("3", "0.70"),
            (None, None),
        ]
    else:
        assert [(each[32], each[31], each[14], each[6]) for each in reports] == [
            ("3", "1.00", "9", "1.00"),
            ("3", "0.70", "9", "0.90"),
            ("3", "0.70", "6", "1.00"),
        ]
    assert (totals(any_member), any_member.executed_dollars, any_member.anomalies) == ((6, 6), 600, {})


def test_a_ucc_bears_the_cl_ord_id_that_its_fill_had(make_member):
    member = make_member("cboe 4.2")
    trade = member.port.fill(member.working(), 4, "1.00")
    member.firm.replace("a2", "a1", 10, "1.05")
    member.port.bust(trade)
    assert member.heard(35, 11) == [("UCC", "a1")]


def test_a_repeated_ucc_counts_once(member):
    port = member.port
    trade = port.fill(member.working(), 4, "1.00")
    port.correct(trade, "0.90")
    first = port._sent[-1]
    port.correct(trade, "0.80")
    member.restart()
    member.firm.read()
    port._send(first[0], {97: "Y"} | first[1])
    assert (member.firm.read(), totals(member)) == ([], (4, 3.2))


@pytest.mark.parametrize("port_recounts", [False, True])
def test_a_busted_fill_does_not_come_back_with_the_ports_total(member, port_recounts):
    order, port, firm = member.working(), member.port, member.firm
    port.bust(port.fill(order, 4, "1.00"))
    if port_recounts:
        order.filled = order.value = 0
    member.restart()
    port.fill(order, 1, "0.90")
    reports = firm.read() + firm.replace("a2", "a1", 12, "1.00") + firm.cancel("c1", "a2")
    port.wait(10)
    assert told(reports[2:], 14, 151) == [("fill", "1", "5"), ("replace", "1", "7"), ("cancel", "1", "0")]
    assert (totals(member), member.anomalies) == ((1, 0.9), {})


@pytest.mark.parametrize("variant", WITH_SPREADS)
@pytest.mark.parametrize("side", ["buy", "sell"])
def test_a_package_follows_its_legs(make_member, variant, side):
    member = make_member(variant)
    firm, port = member.firm, member.port
    firm.spread("s1", side, 5, "1.00")
    long, short = port.fill_legs(port.orders[0], 2, "2.50", "1.50")
    port.fill_legs(port.orders[0], 3, "2.60", "1.60")
    package, long_fill, short_fill, *_ = firm.read()

    port.correct(long, "2.25")
    corrections = firm.read()
    assert totals(member) == (5, 4.5)
    port.bust(long)
    assert totals(member) == (5, 4.5)  # half a spread is no number of spreads
    member.restart()
    port.bust(short)
    busts = firm.read()
    port.wait(10)
    assert (totals(member), member.executed_dollars, member.anomalies) == ((3, 3), 300, {})

    if firm.dialect == "cboe":
        assert told(corrections + busts, 35, 19, 202, 31, 9620) == [
            ("correction", "UCC", long_fill[17], "50", "2.50", "2.25"),
            ("bust", "UCC", corrections[0][17], "50", "2.50", None),
            ("bust", "UCC", short_fill[17], "55", "1.50", None),
        ]
        return
    assert told(corrections + busts, 442, 19, 31) == [
        ("correction", "2", long_fill[17], "2.25"),
        ("correction", "3", package[17], "0.75"),
        ("bust", "2", corrections[0][17], "2.25"),
        ("bust", "2", short_fill[17], "1.50"),
        ("bust", "3", corrections[1][17], "0.75"),
    ]
    assert [(each[14], each[6]) for each in (corrections[1], busts[2])] == [("5", "0.90"), ("3", "1.00")]


def test_one_leg_busted_alone_is_an_anomaly(member):
    member.firm.spread("s1", "buy", 5, "1.00")
    long, _ = member.port.fill_legs(member.port.orders[0], 2, "2.50", "1.50")
    member.port.bust(long)
    for _ in range(2):
        member.port.wait(6)
    assert (totals(member), member.anomalies) == ((2, 2), {"mismatch": 1})


def test_a_ucc_that_cannot_be_used_is_counted(member):
    trade = member.port.fill(member.working(), 4, "1.00")
    member.firm.read()
    member.port.bust(trade | {17: "never sent"})
    member.port.bust(trade | {11: "someone else's"})
    member.port._amend(trade, {20: 0})
    assert member.firm.read() == []
    assert member.anomalies == {"unknown_trade": 1, "unknown_order": 1, "unreadable": 1}
