"""The displayed part of a reserve order (Rule 5.6(c))."""

from hashlib import sha256

from gateway.book.outcomes import Outcomes
from gateway.book.ticket import Ticket
from gateway.model.order import Order
from gateway.model.terms import Terms


def max_floor(terms: Terms) -> int:
    """Zero when the whole order shows."""
    return 0 if terms.instructions is None else terms.instructions.max_floor or 0


def display_first(ticket: Ticket, outcomes: Outcomes) -> None:
    """Give a reserve order its first displayed part, if it has none yet."""
    order = ticket.order
    if ticket.is_reserve and order.shown == 0:
        order.shown = min(max_floor(order.terms), order.leaves)
        outcomes.events.moved(order)


def refill_spent(outcomes: Outcomes) -> None:
    """Refill the orders whose displayed parts have traded, each at the back of its queue."""
    for ticket in outcomes.spent:
        order, level = ticket.order, ticket.level
        if order.leaves == 0:
            continue
        order.shown = min(_refill_size(order), order.leaves)
        outcomes.inventory.stamp(order)
        ticket.read_order()
        if level is not None:
            level.remove(ticket)
            level.append(ticket)
            ticket.book.touch()
        outcomes.events.moved(order)
    outcomes.spent.clear()


def _refill_size(order: Order) -> int:
    floor, instructions = max_floor(order.terms), order.terms.instructions
    if floor == 0 or instructions is None or not instructions.display_range:
        return floor
    # Drawn from journaled fields alone, so that a restart changes no refill.
    draw = int.from_bytes(sha256(f"{order.id}:{order.filled}".encode()).digest()[:8], "big")
    return max(1, floor - instructions.display_range + draw % (2 * instructions.display_range + 1))
