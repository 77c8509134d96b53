"""An order that is over for its firm and still working at the venue is cancelled there, whatever it takes."""

import pytest

from gateway.errors import StartupError
from tests.downstream.firms import told

WORKING = {14: 0, 151: 10}
UNKNOWN = {103: 5, 37: "NONE"}


def ended_then_replaced(broker, ended_as="old", taken_as="5"):
    order = broker.working(tags={59: 1})
    broker.firm.replace("a2", "a1", 10, "1.05")
    change = broker.venue.take("G")
    broker.venue.report(order if ended_as == "old" else change, "4")
    broker.venue.report(change, taken_as, "0", WORKING | {37: "V2"})
    return change


def forgotten_then_traded(broker):
    order = broker.working()
    broker.firm.cancel("c1", "a1")
    broker.venue.take("F")
    broker.venue.wait(5)
    broker.venue.status(broker.venue.take("H"), "8", UNKNOWN)
    broker.venue.fill(order, 4, "1.00", 4, 6)
    return order


def denied_then_found(broker):
    order = broker.sent()
    broker.venue.wait(5)
    broker.venue.status(broker.venue.take("H"), "8", UNKNOWN)
    broker.venue.status(order, "0", WORKING)
    return order


def ended_then_carried(broker):
    order = broker.working(tags={59: 1})
    broker.venue.report(order, "4")
    broker.venue.report(order, "D", "0", WORKING | {378: 1})
    return order


def filled_then_busted(broker):
    order = broker.working()
    broker.venue.amend(order, broker.venue.fill(order, 10, "1.00", 10, 0), "0", WORKING, bust=True)
    return order


@pytest.mark.parametrize(
    "revive",
    [
        ended_then_replaced,
        lambda broker: ended_then_replaced(broker, ended_as="new"),
        lambda broker: ended_then_replaced(broker, taken_as="0"),
        forgotten_then_traded,
        denied_then_found,
        ended_then_carried,
        filled_then_busted,
    ],
)
def test_it_is_cancelled_once_and_counted(either, revive):
    alive, venue = revive(either), either.venue
    either.firm.read()
    venue.report(alive, "D", "0", WORKING)
    venue.wait(1)
    cancel = venue.take("F")
    assert cancel[41] == alive[11] and either.anomalies["revived"] == 1
    venue.report(cancel, "4")
    venue.wait(60)
    assert (venue.read(), either.firm.read(), either.waiting) == ([], [], 0)


def test_late_reports_of_an_order_that_the_venue_ended_revive_nothing(broker):
    order = broker.working()
    broker.venue.report(order, "4")
    broker.venue.report(order, "0", tags=WORKING)
    broker.venue.report(order, "D", "0", WORKING | {97: "Y"})
    broker.venue.fill(order, 4, "1.00", 4, 6)
    assert (broker.venue.read(), broker.anomalies) == ([], {})


def test_the_cancel_outlasts_refusals_a_reset_and_a_restart(make_broker):
    broker = make_broker({"book.reset_daily": True})
    change, venue = ended_then_replaced(broker), broker.venue
    venue.refuse(venue.take("F"), {102: 2, 58: "closed"})
    assert broker.anomalies == {"revived": 1, "cancel_refused": 1}
    venue.wait(1)
    venue.send("3", {45: venue.take("F")[34], 58: "bad tag"})
    venue.wait(2)
    venue.take("F")
    venue.drop()
    broker.rig.move_clock("2022-10-13T10:00")
    assert venue.connect()[141] == "Y"
    venue.wait(0.1)
    venue.take("F")
    broker.restart()
    venue.wait(0.1)
    cancel = venue.take("F")
    assert (cancel[41], cancel[37]) == (change[11], "V2")
    venue.refuse(cancel, {102: 0, 39: 4})
    broker.restart()
    venue.wait(60)
    assert (venue.read(), broker.waiting) == ([], 0)


def test_a_repeat_of_its_old_end_does_not_call_the_cancel_off(broker):
    order, venue = filled_then_busted(broker), broker.venue
    venue.take("F")
    venue.report(order, "2", tags={17: "E3", 32: 10, 31: "1.00", 14: 10, 151: 0, 97: "Y"})
    venue.wait(5)
    venue.take("F")


def test_what_it_trades_meanwhile_is_reported(broker):
    change = ended_then_replaced(broker)
    broker.venue.fill(change, 10, "1.05", 10, 0)
    assert told(broker.firm.read(), 32, 151) == [
        ("cancel", None, "0"),
        ("9", None, None),
        ("fill", "10", "0"),
    ]
    assert broker.waiting == 0


@pytest.mark.parametrize("table", ["book", "clients.A"])
def test_it_keeps_its_book_and_its_client_configured(broker, table):
    ended_then_replaced(broker)
    broker.rig.settings = {
        key: each for key, each in broker.rig.settings.items() if not key.startswith(table)
    }
    with pytest.raises(StartupError, match=f"{table}: missing"):
        broker.rig.restart()
