"""A copy of what a restart must bring back, read from the core's own objects and not from journal rows."""

from gateway.book.ticket import Ticket
from gateway.model.order import Order

_ORDER_FIELDS = [name for name in Order.__slots__ if name != "changes"]
_TICKET_FIELDS = [
    name for name in Ticket.__slots__ if name not in ("ahead", "behind", "book", "level", "order")
]


def picture(core):
    """A flat dict, so that a difference has a name. New fields of an Order or a Ticket join by themselves."""
    registry, market = core.registry, core.market
    state = {
        "next OrderID": registry.next_order_id,
        "next ExecID": core.reports.next_exec_id,
        "market time": market.now_ns,
        "clock": core.clock.now(core.wall_ns) if core.clock.simulated else None,
        "phase": (market.phase.name, market.phase.trade_date, market.next_change_ns),
        "logon dates": dict(core.firms.logon_dates),
        "finished orders": [order.id for order in registry._finished],
    }
    for order in registry.orders.values():
        state["order", order.id] = {name: getattr(order, name) for name in _ORDER_FIELDS}
        if order.changes:
            state["changes", order.id] = [(change.cl_ord_id, change.terms) for change in order.changes]
    for name, client in core.clients.items():
        ledger = core.sessions[name].ledger
        state["session", name] = (ledger.epoch, ledger.next_in, ledger.next_out, list(ledger._unwritten))
        state["live names", name] = {key: order.id for key, order in client.orders.items()}
        state["finished names", name] = {key: order.id for key, order in client.finished.items()}
    return state | _book(core.book.inventory)


def _book(inventory):
    stamps = [order.stamp for order in inventory.tickets]
    state = {
        "next stamp is last": inventory._last_stamp >= max(stamps, default=0),
        "expiries": _schedule(inventory.expiries),
        "closing entries": _schedule(inventory.closing),
    }
    for order, ticket in inventory.tickets.items():
        state["ticket", order.id] = {name: getattr(ticket, name) for name in _TICKET_FIELDS}
    for name, owner in inventory.classes.items():
        state["class", name] = (owner.session, owner.trade_date if owner.session else None)
        for instrument, book in owner.books.items():
            state["queues", instrument] = (_queues(book.bids), _queues(book.offers))
    return state


def _schedule(schedule):
    return {due: sorted(ticket.order.id for ticket in tickets) for due, tickets in schedule._tickets.items()}


def _queues(ladder):
    levels, level = [], ladder.best
    while level is not None:
        queue, ticket = [], level.first
        while ticket is not None:
            queue.append(ticket.order.id)
            ticket = ticket.behind
        levels.append((level.price, level.shown, queue))
        level = ladder.after(level)
    return levels
