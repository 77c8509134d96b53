"""Replaces, and which of them keep an order's place in its queue (Rule 5.32, SR-CBOE-2022-038)."""

from typing import Final

from msgspec.structs import replace

from gateway.book.matching import enter
from gateway.book.outcomes import Outcomes
from gateway.book.reserve import max_floor
from gateway.book.stops import place_after
from gateway.book.ticket import Ticket
from gateway.model.commands import Change
from gateway.model.lifecycle import Place
from gateway.model.terms import Instructions, Terms

_NO_INSTRUCTIONS: Final = Instructions()


def keeps_priority(old: Terms, new: Terms) -> bool:
    """Only a lower quantity, another Max Floor or another stop price does; no change at all does not."""
    if new.price != old.price or new.quantity > old.quantity:
        return False
    changed = (
        new.quantity < old.quantity or new.stop_price != old.stop_price or max_floor(new) != max_floor(old)
    )
    return changed and _the_rest(new) == _the_rest(old)


def apply_replace(ticket: Ticket, change: Change, terms: Terms, outcomes: Outcomes) -> None:
    """Carry out a replace that has been admitted and leaves something."""
    order, book = ticket.order, ticket.book
    keeps_place = keeps_priority(order.terms, terms)
    place = place_after(order, terms)
    if not keeps_place:
        book.hide(ticket)
        order.shown = 0
        order.adjusted_price = None
        outcomes.inventory.stamp(order)

    # Waiting stops are filed by their terms, so one is taken out while those change.
    if order.place is Place.STOP:
        outcomes.inventory.move(ticket, Place.BOOK)
    order.replace(terms)
    if order.shown == 0 and ticket.level is not None:
        order.shown = max_floor(terms)  # no refill is coming to an order that shows whole
    order.shown = min(order.shown, order.leaves)
    ticket.read_order()
    if place is not order.place:
        outcomes.inventory.move(ticket, place)

    book.show_leaves(ticket)
    outcomes.events.changed(order, change)
    if not keeps_place:
        enter(ticket, outcomes)


def _the_rest(terms: Terms) -> tuple[object, ...]:
    """What else must stay the same. A quote's id and the fields that are only echoed may change."""
    instructions = replace(terms.instructions or _NO_INSTRUCTIONS, max_floor=None, quote_id="")
    lifetime = terms.time_in_force, terms.expire_ns, terms.eligibility
    return terms.order_type, terms.capacity, terms.efid, terms.opens, lifetime, instructions
