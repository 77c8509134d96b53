import random

import pytest

from tests.market.markets import series

SIZES = (39, 14, 151)


def test_a_fill_before_the_acknowledgement_in_the_venues_words(either):
    order = either.sent()
    either.venue.report(order, "A")
    assert either.heard(150) == []
    words = {58: "hello", 60: "20221012-14:00:02.000", 75: "20221013", 336: "Night"}
    either.venue.fill(order, 4, "0.99", 4, 6, words | {9730: "??", 5555: "x", 40: "Q"})
    either.venue.report(order, "0")
    accepted, fill = either.firm.read()
    assert (accepted[150], fill[32], fill[31], fill[151], fill.get(9730)) == ("0", "4", "0.99", "6", None)
    assert {tag: fill[tag] for tag in words} == words


def test_a_fill_that_crosses_a_cancel(broker):
    order = broker.working()
    broker.firm.cancel("c1", "a1")
    cancel = broker.venue.take("F")
    broker.venue.report(cancel, "6")
    broker.venue.fill(order, 10, "1.00", 10, 0)
    broker.venue.refuse(cancel, {39: 2, 102: 0})
    assert broker.heard(35, 11, 39, 102) == [("8", "a1", "2", None), ("9", "c1", "2", "0")]
    assert broker.waiting == 0


def test_fills_on_both_sides_of_a_replace(broker):
    order, venue = broker.working(), broker.venue
    broker.firm.replace("a2", "a1", 20, "1.01")
    broker.firm.cancel("c1", "a2")
    change = venue.take("G")
    venue.report(change, "E")
    venue.fill(order, 3, "1.00", 3, 7)
    venue.fill(change, 12, "1.01", 15, 5, {38: 20})
    venue.report(change, "5", "1", {14: 3, 151: 17})
    assert broker.heard(11, 150, 14, 151) == [
        ("a1", "1", "3", "7"),
        ("a2", "5", "3", "17"),
        ("a2", "1", "15", "5"),
    ]
    assert venue.take("F")[41] == change[11]


def test_a_fill_counts_once_even_across_a_crash(either):
    order, venue = either.working(), either.venue
    exec_id = venue.fill(order, 4, "1.00", 4, 6)
    assert len(either.firm.read()) == 1
    either.restart()
    for marks in ({17: exec_id}, {17: exec_id, 43: "Y"}, {97: "Y"}):
        venue.fill(order, 4, "1.00", 4, 6, marks)
    venue.fill(order, 1, "1.00", 5, 5, {97: "Y"})
    venue.fill(order, 1, "1.00", 6, 4, {17: exec_id})  # as on another day
    assert either.heard(32, 14) == [("1", "5"), ("1", "6")]


@pytest.mark.parametrize(("kind", "time_in_force", "ends"), [("C", 0, True), ("3", 0, True), ("3", 1, False)])
def test_expiry_and_done_for_day(broker, kind, time_in_force, ends):
    broker.venue.report(broker.working(tags={59: time_in_force}), kind)
    assert [(report[150], report.reason) for report in broker.firm.read()] == [("4", "expired")] * ends


def test_a_restatement_is_relayed_if_it_changes_something(broker):
    order = broker.working()
    for _ in range(2):
        broker.venue.report(order, "D", "0", {38: 7, 14: 0, 151: 7, 378: 5, 58: "cut"})
    assert broker.heard(150, 38, 151, 378, 58) == [("D", "7", "7", "5", "cut")]


def test_a_correction_then_a_bust_of_a_finished_order(either):
    order, venue = either.working(), either.venue
    kinds = [(None, "G"), (None, "H")] if venue.version == "4.4" else [("2", "2"), ("1", "4")]
    first = venue.fill(order, 4, "1.00", 4, 6)
    venue.fill(order, 6, "1.00", 10, 0)
    (ours,), _ = either.heard(17)
    either.restart()
    correction = venue.amend(order, first, "2", {32: 4, 31: "0.50", 14: 10, 151: 0}, bust=False)
    (corrected,) = either.firm.read()
    assert (corrected.get(20), corrected[150]) == kinds[0]
    assert (corrected[19], corrected[6], either.executed_dollars) == (ours, "0.80", 800)
    for _ in range(2):
        venue.amend(order, correction, "4", {14: 6, 151: 0}, bust=True)
    assert either.heard(20, 150, 19, 32, 31, *SIZES) == [
        (*kinds[1], corrected[17], "4", "0.50", "4", "6", "0")
    ]
    assert either.executed_dollars == 600
    assert [each.quantity for each in either.rig.core.executions.by_exec_id.values()] == [6]


def test_a_bust_reopens_a_live_order_but_not_a_finished_one(broker):
    order, venue = broker.working(), broker.venue
    venue.amend(order, venue.fill(order, 4, "1.00", 4, 6), "0", {14: 0, 151: 10}, bust=True)
    venue.amend(order, venue.fill(order, 10, "1.00", 10, 0), "0", {14: 0, 151: 10}, bust=True)
    assert broker.heard(*SIZES) == [("1", "4", "6"), ("0", "0", "10"), ("2", "10", "0"), ("4", "0", "0")]
    assert venue.take("F")[41] == order[11]


def test_a_repeated_cancel_does_not_bring_a_busted_fill_back(broker):
    order, venue = broker.working(), broker.venue
    exec_id = venue.fill(order, 4, "1.00", 4, 6)
    venue.report(order, "4", tags={14: 4, 6: "1.00"})
    venue.amend(order, exec_id, "4", {14: 0, 151: 0}, bust=True)
    venue.report(order, "4", tags={14: 4, 6: "1.00", 97: "Y"})
    assert broker.heard(14) == [("4",), ("4",), ("0",)]


def test_a_fill_after_the_cancel_is_not_lost(broker):
    order = broker.working()
    broker.venue.report(order, "4", tags={14: 2, 6: "0.95"})
    broker.venue.fill(order, 2, "0.95", 2, 8)
    broker.venue.fill(order, 1, "1.00", 3, 7)
    assert broker.heard(32, 31, 14, 151) == [
        ("2", "0.95", "2", "8"),
        (None, None, "2", "0"),
        ("1", "1.00", "3", "0"),
    ]


@pytest.mark.parametrize("reject", ["3", "j"])
def test_a_rejected_message_refuses_its_request(broker, reject):
    venue = broker.venue
    venue.send(reject, {45: broker.sent()[34], 58: "bad tag"})
    assert broker.heard(150, 58) == [("8", "bad tag")]
    broker.working()
    broker.firm.replace("a2", "a1", 5, "1.00")
    change = venue.take("G")
    venue.send(reject, {45: change[34]} if reject == "3" else {372: "G", 379: change[11]})
    assert [(report.msg_type, report.reason) for report in broker.firm.read()] == [("9", "venue")]


def test_what_is_not_understood_is_counted_and_not_answered(broker):
    broker.venue.fill({11: "someone else's"}, 1, "1.00", 1, 0)
    for msg_type in ("B", "ZZ", "D", "R"):
        broker.venue.send(msg_type, {148: "news"})
    assert broker.anomalies == {"unknown_order": 1, "ignored_message": 4}
    assert broker.venue.read() == broker.firm.read() == []


def test_legs_are_relayed_whenever_they_come(broker):
    order, venue = broker.working_spread(), broker.venue
    assert "L1" not in dict(order.fields).values()
    exec_id = venue.fill(order, 2, "1.00", 2, 0, {442: 3})
    assert broker.heard(442, 31, 39) == [("3", "1.00", "2")]
    venue.fill(order, 2, "2.50", 2, 0, {442: 2, 654: 1, 17: exec_id})
    assert broker.heard(442, 654, 31, 54) == [("2", "L1", "2.50", "1")]
    broker.restart()
    for _ in range(2):
        venue.fill(order, 2, "1.50", 2, 0, {442: 2, 55: series("XYZ221118C55").osi, 17: exec_id})
    assert broker.heard(442, 654, 31, 54) == [("2", "L2", "1.50", "2")]
    (execution,) = broker.rig.core.executions.by_exec_id.values()
    assert execution.leg_prices == (25_000, 15_000)


def test_legs_without_their_package_bring_a_status_request(broker):
    order = broker.working_spread()
    broker.venue.fill(order, 2, "2.50", 2, 0, {442: 2, 654: 1})
    broker.venue.wait(6)
    broker.venue.status(broker.venue.take("H"), "2", {14: 2, 151: 0, 6: "0.90"})
    assert broker.heard(442, 31) == [("2", "2.50"), ("3", "0.90")]


@pytest.mark.parametrize("seed", range(2))
def test_no_message_from_a_venue_breaks_the_gateway(make_broker, seed):
    broker, chance = make_broker({"clients.A.status_messages": True}), random.Random(seed)
    venue, requests, cl_ord_ids = broker.venue, [broker.working_spread()], ["s1"]
    junk = ["0", "1", "2", "3", "10", "-1", "1.5", "0.123456", "99999999", "9" * 30, "x", "\xb2", "E3"]
    tags = [
        6,
        14,
        17,
        19,
        20,
        31,
        32,
        37,
        38,
        44,
        55,
        58,
        60,
        75,
        102,
        103,
        151,
        200,
        336,
        340,
        380,
        442,
        654,
    ]
    for step in range(400):
        action = chance.randrange(12)
        if action == 0:
            cl_ord_ids.append(f"n{step}")
            broker.firm.order(cl_ord_ids[-1], "buy", 10, "1.00")
        elif action == 1:
            broker.firm.cancel(f"c{step}", chance.choice(cl_ord_ids[-3:]))
        elif action == 2:
            broker.firm.replace(
                f"n{step}", chance.choice(cl_ord_ids[-3:]), chance.choice([1, 10, 20]), "1.00"
            )
            cl_ord_ids.append(f"n{step}")
        elif action == 3:
            venue.wait(2)
        else:
            request = chance.choice(requests[-4:] + requests[:1])
            fields = {11: request[11], 45: request[34], 150: chance.choice("0011FF2345568ACDEGHII?")}
            fields |= {39: chance.choice("001123458ACE?")}
            fields |= {tag: chance.choice(junk) for tag in chance.sample(tags, chance.randrange(len(tags)))}
            venue.send(chance.choice("88888888993jhR"), fields)
        requests += venue.read()
        assert all(
            int(report.get(151) or 0) >= 0 <= int(report.get(14) or 0) for report in broker.firm.read()
        )
    before = {
        id: (order.status, order.filled, order.leaves) for id, order in broker.rig.core.store.orders.items()
    }
    broker.rig.restart()
    orders = broker.rig.core.store.orders
    assert {id: (order.status, order.filled, order.leaves) for id, order in orders.items()} == before


def test_a_bust_for_a_removed_client_is_only_counted(broker):
    order = broker.working()
    exec_id = broker.venue.fill(order, 10, "1.00", 10, 0)
    broker.rig.settings = {k: v for k, v in broker.rig.settings.items() if not k.startswith("clients.A.")}
    broker.rig.restart()
    broker.venue.connect()
    broker.venue.amend(order, exec_id, "4", {14: 0, 151: 0}, bust=True)
    assert broker.anomalies == {"unknown_order": 1}


def test_a_fill_worth_more_than_a_stored_total_holds_is_relayed(make_broker):
    window = {"per": "class", "window_ms": 1000, "executions": 5}
    broker = make_broker({"clients.A.activity_limit": [window]})
    broker.venue.fill(broker.working(), 10**8, "999999", 10**8, 0)
    assert broker.heard(150, 32) == [("2", "100000000")]
    broker.restart()
    assert broker.rig.core.store.risk.controls.exposure("A").executed == 10**18


def test_an_engines_empty_trade_date_gives_way_to_ours(broker):
    broker.venue.fill(broker.working(), 1, "1.00", 1, 9, {75: "00010101"})
    assert broker.heard(75) == [("20221012",)]
