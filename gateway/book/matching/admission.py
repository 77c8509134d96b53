"""The refusals that depend on what is in the book."""

from typing import Final

from msgspec.structs import replace

from gateway.book.matching.continuous import enter
from gateway.book.matching.executor import Outcomes
from gateway.book.matching.resting import check_post_only, max_floor
from gateway.book.pricing.quotes import legs_price, opposite_price
from gateway.book.state.book_order import Ticket
from gateway.book.state.triggers import place_after
from gateway.model.choices import covers
from gateway.model.lifecycle import Place
from gateway.model.prices import format_price
from gateway.model.reasons import NO_MARKET, NOT_AVAILABLE, Refusal
from gateway.model.requests import Change
from gateway.model.terms import Instructions, Terms


def check_admission(ticket: Ticket, terms: Terms) -> Refusal | None:
    """Judge a new order's terms, or those a replace would give it. Nothing is changed."""
    instructions = terms.instructions
    if instructions is not None and instructions.drill_through is not None:
        refusal = _check_drill_through(ticket, terms, instructions.drill_through)
        if refusal is not None:
            return refusal
    is_post_only = instructions is not None and instructions.post_only
    if (terms.price is not None and not is_post_only) or not _enters_now(ticket, terms):
        return None
    if is_post_only:
        return check_post_only(ticket, terms)
    if opposite_price(ticket) is None:
        return Refusal(NO_MARKET, "a market order needs an opposite quote, and the book shows none")
    return None


def _check_drill_through(ticket: Ticket, terms: Terms, allowed: int) -> Refusal | None:
    """This book has no drill-through protection, so it takes only a spread whose limit does as much."""
    synthetic = legs_price(ticket.book, ticket.is_buy)
    if synthetic is None and terms.price is not None:
        return None
    if synthetic is not None and terms.price is not None:
        through = terms.price * ticket.frame - synthetic
        if (through if ticket.is_buy else -through) <= allowed:
            return None
    cause = (
        "DrillThruProtection(6253) is not offered on the embedded book; "
        f"send a limit price within {format_price(allowed)} of the synthetic quote"
    )
    return Refusal(NOT_AVAILABLE, cause)


def _enters_now(ticket: Ticket, terms: Terms) -> bool:
    order, session = ticket.order, ticket.book.owner.session
    if session is None or not covers(terms.eligibility, session) or ticket.is_at_the_open:
        return False
    return place_after(order, terms) is Place.BOOK and not keeps_priority(order.terms, terms)


# Replaces, and which of them keep an order's place in its queue (Rule 5.32, SR-CBOE-2022-038).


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
