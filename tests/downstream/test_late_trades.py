"""Fills, busts and corrections that come late, or in part."""

import pytest

from tests.downstream.firms import VARIANTS, WITH_SPREADS, speaking, told
from tests.orders.rig import Rig

GONE = {14: 0, 151: 0}


@pytest.fixture
def few_kept(monkeypatch):
    """Each registry keeps two finished orders, from its first batch."""
    batch = Rig.batch

    def with_few_kept(rig, *work):
        rig.core.store._finished_kept = 2
        return batch(rig, *work)

    monkeypatch.setattr(Rig, "batch", with_few_kept)


def finish_others(broker, count=3):
    for _ in range(count):
        broker.firm.read()
        broker.venue.report(broker.sent(f"other{broker.venue.next_exec}"), "4")
    broker.firm.read()


def filled_spread(broker):
    order, venue = broker.working_spread(), broker.venue
    exec_ids = [venue.fill(order, 2, "1.00", 2, 0, {442: 3})]
    exec_ids += [
        venue.fill(order, 2, price, 2, 0, {442: 2, 654: leg}) for leg, price in ((1, "2.50"), (2, "1.50"))
    ]
    return order, exec_ids, [report[17] for report in broker.firm.read()]


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("venues_type", ["1", "4"], ids=["as a fill", "as the order's state"])
def test_a_fill_after_the_cancel_is_a_fill(make_broker, variant, venues_type):
    broker = make_broker(speaking("clients.A", variant))
    order = broker.working()
    broker.venue.report(order, "4", tags=GONE)
    broker.firm.read()
    for quantity, cum in ((4, 4), (6, 10)):
        broker.venue.report(order, venues_type, "4", {32: quantity, 31: "1.00", 14: cum, 151: 0})
    types = ["F", "F"] if "4.4" in variant else ["1", "2"]
    assert broker.heard(150, 32, 151) == [(types[0], "4", "0"), (types[1], "6", "0")]


@pytest.mark.parametrize("variant", ["curbgate 4.2", "cboe 4.2"])
def test_so_are_a_cancelled_spreads_and_its_legs(make_broker, variant):
    broker = make_broker(speaking("clients.A", variant))
    order = broker.working_spread()
    broker.venue.report(order, "4", tags=GONE)
    for tags in ({442: 3}, {442: 2, 654: 1}, {442: 2, 654: 2}):
        broker.venue.fill(order, 1, "1.00", 1, 1, tags)
    assert broker.heard(150, 39) == [("4", "4"), ("1", "4"), ("1", "4"), ("1", "4")]


def test_a_cancel_that_repeats_the_last_fill_is_no_fill(broker):
    order = broker.working()
    broker.venue.fill(order, 4, "1.00", 4, 6)
    for _ in range(2):
        broker.venue.report(order, "4", tags={32: 4, 31: "1.00", 14: 4, 151: 0})
    assert broker.heard(150, 14) == [("1", "4"), ("4", "4")]


@pytest.mark.parametrize("restarts", [False, True])
@pytest.mark.parametrize(
    ("traded", "busted"),
    [("10-12T10:00", "10-12T15:00"), ("10-12T10:00", "10-13T15:00"), ("10-14T10:00", "10-17T15:00")],
    ids=["today", "yesterday", "before the weekend"],
)
def test_a_bust_outlasts_the_finished_orders(few_kept, broker, traded, busted, restarts):
    broker.rig.move_clock(f"2022-{traded}")
    order = broker.working()
    exec_id = broker.venue.fill(order, 10, "1.00", 10, 0)
    (fill,) = broker.firm.read()
    finish_others(broker)
    broker.rig.move_clock(f"2022-{busted}")
    broker.venue.fill(broker.working("a2"), 1, "2.00", 1, 9)
    finish_others(broker)
    if restarts:
        broker.restart()
    broker.firm.read()
    broker.venue.amend(order, exec_id, "4", GONE, bust=True)
    assert told(broker.firm.read(), 11, 19, 75, 14) == [("bust", "a1", fill[17], fill[75], "0")]
    assert (broker.executed_dollars, broker.anomalies) == (200, {})


def test_after_that_the_order_and_its_trades_are_let_go(few_kept, broker):
    def trade(count):
        for _ in range(count):
            order = broker.working(f"traded{broker.venue.next_exec}")
            exec_id = broker.venue.fill(order, 10, "1.00", 10, 0)
            broker.firm.read()
        return order, exec_id

    def remembered():
        core = broker.rig.core
        return len(core.store.orders), len(core.venues.trades._rows), len(core.clients["A"].finished)

    order, exec_id = trade(20)
    broker.rig.move_clock("2022-10-13T10:00")
    trade(20)
    assert remembered() == (40, 40, 40)
    broker.rig.move_clock("2022-10-14T10:00")
    assert remembered() == (20, 20, 20)
    broker.restart()
    assert remembered() == (20, 20, 20) and broker.rig.core.store.live_count == 0
    broker.venue.amend(order, exec_id, "4", GONE, bust=True)
    assert broker.anomalies == {"unknown_order": 1}


@pytest.mark.parametrize("variant", WITH_SPREADS)
@pytest.mark.parametrize(
    "busted", [[0], [0, 1, 2], [1, 2, 0]], ids=["package alone", "package first", "legs first"]
)
def test_a_busted_package_takes_its_legs_with_it(make_broker, variant, busted):
    broker = make_broker(speaking("clients.A", variant))
    order, theirs, ours = filled_spread(broker)
    for part in busted:
        broker.venue.amend(
            order, theirs[part], "4", GONE | {442: 2 if part else 3, 654: part or None}, bust=True
        )
    broker.venue.wait(10)
    expected = ours[1:] if variant == "cboe 4.2" else ours
    assert sorted(told(broker.firm.read(), 19)) == [("bust", exec_id) for exec_id in expected]
    assert (broker.executed_dollars, broker.anomalies) == (0, {})


@pytest.mark.parametrize("legs_follow", [True, False])
def test_a_package_corrected_without_its_legs_is_an_anomaly(make_broker, legs_follow):
    broker = make_broker(speaking("clients.A", "cboe 4.2"))
    order, theirs, ours = filled_spread(broker)
    broker.venue.amend(order, theirs[0], "2", {442: 3, 32: 2, 31: "0.90"}, bust=False)
    if legs_follow:
        broker.venue.amend(order, theirs[1], "2", {442: 2, 654: 1, 32: 2, 31: "2.40"}, bust=False)
    broker.venue.wait(10)
    assert told(broker.firm.read(), 19, 9620) == [("correction", ours[1], "2.40")] * legs_follow
    assert broker.anomalies == ({} if legs_follow else {"mismatch": 1})


def test_a_ucc_is_relayed_from_a_venue_in_any_dialect(either):
    order = either.working()
    exec_id = either.venue.fill(order, 4, "1.00", 4, 6)
    either.venue.send("UCC", {11: order[11], 17: "U1", 19: exec_id, 20: 1, 31: "1.00", 32: 4})
    assert told(either.firm.read(), 14) == [("fill", "4"), ("bust", "0")] and either.anomalies == {}


@pytest.mark.parametrize("msg_type", ["AE", "Q", "r", "b", "f", "h"])
def test_any_other_message_is_an_anomaly(broker, msg_type):
    broker.venue.send(msg_type, {11: broker.working()[11]})
    assert broker.anomalies == {"ignored_message": 1}
