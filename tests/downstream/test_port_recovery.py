"""A Cboe port takes no status requests, so a resend is all that there is."""

import pytest

from gateway.errors import StartupError
from tests.downstream.firms import told
from tests.orders.rig import brief


def lost_on_the_way(member, send):
    """The firm's request is forwarded, and the link is cut before the port reads it."""
    member.firm.after_sending = lambda: None
    assert send() == []
    member.port.cut()
    member.firm.after_sending = member.port.carry


def reconnect(member, how):
    member.restart() if how == "restart" else member.port.connect()


@pytest.mark.parametrize("how", ["cut", "restart"])
def test_reports_missed_in_an_outage_are_resent(any_member, how):
    order, port = any_member.working(), any_member.port
    port.fill(order, 1, "1.00")
    any_member.firm.read()
    port.cut()
    port.bust(port.fill(order, 4, "1.00"))
    port.fill(order, 2, "0.95")
    assert any_member.firm.cancel("c1", "a1") == []
    reconnect(any_member, how)
    port.wait(60)
    reports = any_member.firm.read()
    assert told(reports, 32) == [("fill", "4"), ("bust", "4"), ("fill", "2"), ("cancel", None)]
    assert (reports[-1][14], any_member.waiting, any_member.anomalies) == ("3", 0, {})


@pytest.mark.parametrize("how", ["cut", "restart"])
def test_an_order_that_the_port_first_sees_in_a_resend_is_refused(any_member, how):
    lost_on_the_way(any_member, lambda: any_member.firm.order("a1", "buy", 1, "1.00"))
    reconnect(any_member, how)
    assert [request.get(43) for request in any_member.port.read()] == ["Y"]
    assert told(any_member.firm.read(), 11) == [("refusal", "a1")]
    assert (any_member.port.orders, any_member.waiting) == ([], 0)


def test_a_cancel_lost_on_the_way_is_resent(member):
    order = member.working()
    lost_on_the_way(member, lambda: member.firm.cancel("c1", "a1"))
    member.restart()
    assert (told(member.firm.read(), 11), order.leaves) == ([("cancel", "c1")], 0)


def test_silence_is_an_anomaly_once_and_never_a_guess(member):
    member.port.is_silent = True
    assert member.firm.order("a1", "buy", 1, "1.00") == []
    member.port.wait(4.9)
    assert member.anomalies == {}
    for _ in range(4):
        member.port.wait(20)
    assert [request[35] for request in member.port.read()] == ["D"]
    assert (member.firm.read(), member.anomalies, member.waiting) == ([], {"unanswered": 1}, 1)


def test_after_a_reset_a_cancel_reconciles_what_is_unknown(member):
    firm, port = member.firm, member.port
    member.working("kept", tags={59: 1})
    member.working("cancelled", tags={59: 1})
    expired = member.working("expired")
    lost_on_the_way(member, lambda: firm.order("lost", "buy", 1, "1.00") + firm.cancel("c1", "cancelled"))
    port.cancel(expired, "X: expired")
    member.overnight()
    port.wait(5)
    assert brief(firm.read()) == [("c1", "4", None)] and member.anomalies == {"unanswered": 3}
    assert brief(firm.cancel("c2", "lost") + firm.cancel("c3", "expired") + firm.cancel("c4", "kept")) == [
        ("lost", "8", "book_unavailable"),
        ("c2", "9", "too_late"),
        ("expired", "4", "book_unavailable"),
        ("c3", "9", "too_late"),
        ("c4", "4", None),
    ]
    assert {request[35] for request in port.read()} == {"F"} and member.waiting == 0


def test_a_carried_orders_restatement_brings_a_fill_that_a_reset_lost(member):
    order = member.working(tags={59: 1})
    member.port.cut()
    member.port.fill(order, 4, "0.95")
    member.overnight()
    member.port.carry_over(order)
    assert told(member.firm.read(), 32, 31, 151) == [("fill", "4", "0.95", "6")]
    assert member.anomalies == {"missed_fill": 1}


@pytest.mark.parametrize("silent_s", [0, 200])
@pytest.mark.parametrize("port_took_it", [True, False])
def test_a_kill_switch_does_not_wait_behind_an_unanswered_replace(member, silent_s, port_took_it):
    order, port = member.working(tags={59: 1}), member.port
    if port_took_it:
        port.is_silent = True
        member.firm.replace("a2", "a1", 20, "1.00")
        port.is_silent = False
    else:
        lost_on_the_way(member, lambda: member.firm.replace("a2", "a1", 20, "1.00"))
        member.overnight()
    for _ in range(silent_s // 5):
        port.wait(5)
    member.set_kill_switch()
    port.wait(0.1 if silent_s else 5)
    assert brief(member.firm.read()) == [("a2", "9", "book_unavailable"), ("a1", "4", "operator")]
    assert (order.leaves, member.waiting) == (0, 0)


def test_a_cancel_passes_every_replace_that_waits(member):
    order, port = member.working(), member.port
    port.is_silent = True
    member.firm.replace("a2", "a1", 20, "1.00")
    member.firm.replace("a3", "a2", 30, "1.00")
    member.firm.cancel("c1", "a3")
    port.is_silent = False
    port.wait(5)
    assert told(member.firm.read(), 11) == [("9", "a2"), ("9", "a3"), ("cancel", "c1")]
    assert ([request[35] for request in port.read()], order.leaves) == (["G", "F"], 0)


def test_a_cancel_tries_both_cl_ord_ids_of_an_order_that_was_never_acknowledged(member):
    port = member.port
    port.is_silent = True
    member.firm.order("a1", "buy", 10, "1.00")
    member.firm.replace("a2", "a1", 20, "1.00")
    port.is_silent = False
    member.set_kill_switch()
    port.wait(5)
    assert told(member.firm.read(), 11) == [("9", "a2"), ("new", "a1"), ("cancel", "a1")]
    assert port.orders[0].leaves == 0


def test_an_order_that_the_port_denied_and_then_carries_is_cancelled(member):
    order = member.working(tags={59: 1})
    order.leaves = 0
    assert brief(member.firm.cancel("c1", "a1"))[0] == ("a1", "4", "book_unavailable")
    order.leaves = 10
    member.overnight()
    member.port.carry_over(order)
    member.port.wait(60)
    assert (order.leaves, member.firm.read(), member.waiting) == (0, [], 0)
    assert member.anomalies == {"forgotten": 1, "revived": 1}


def test_live_orders_keep_their_book_to_its_dialect(member):
    member.working()
    member.rig.settings["book.dialect"] = "standard"
    with pytest.raises(StartupError, match="live orders sent in the cboe dialect"):
        member.rig.restart()
