"""The refusals that depend on what is in the book."""

from typing import Final

from msgspec.structs import replace

from gateway.book.matching.continuous import enter
from gateway.book.matching.executor import Executor
from gateway.book.matching.resting import check_post_only, max_floor
from gateway.book.pricing.quotes import legs_price, opposite_price
from gateway.book.state.book_order import BookOrder
from gateway.book.state.triggers import place_after
from gateway.model.choices import covers
from gateway.model.lifecycle import Place
from gateway.model.prices import format_price
from gateway.model.reasons import NO_MARKET, NOT_AVAILABLE, Refusal
from gateway.model.requests import PendingRequest
from gateway.model.terms import Instructions, Terms


def check_admission(book_order: BookOrder, terms: Terms) -> Refusal | None:
    """Judge a new order's terms, or those a replace would give it. Nothing is changed."""
    instructions = terms.instructions
    if instructions is not None and instructions.drill_through is not None:
        refusal = _check_drill_through(book_order, terms, instructions.drill_through)
        if refusal is not None:
            return refusal
    is_post_only = instructions is not None and instructions.post_only
    if (terms.price is not None and not is_post_only) or not _enters_now(book_order, terms):
        return None
    if is_post_only:
        return check_post_only(book_order, terms)
    if opposite_price(book_order) is None:
        return Refusal(NO_MARKET, "a market order needs an opposite quote, and the book shows none")
    return None


def _check_drill_through(book_order: BookOrder, terms: Terms, allowed: int) -> Refusal | None:
    """This book has no drill-through protection, so it takes only a spread whose limit does as much."""
    synthetic = legs_price(book_order.book, book_order.is_buy)
    if synthetic is None and terms.price is not None:
        return None
    if synthetic is not None and terms.price is not None:
        through = terms.price * book_order.strategy_sign - synthetic
        if (through if book_order.is_buy else -through) <= allowed:
            return None
    cause = (
        "DrillThruProtection(6253) is not offered on the embedded book; "
        f"send a limit price within {format_price(allowed)} of the synthetic quote"
    )
    return Refusal(NOT_AVAILABLE, cause)


def _enters_now(book_order: BookOrder, terms: Terms) -> bool:
    order, session = book_order.order, book_order.book.owner.session
    if session is None or not covers(terms.eligibility, session) or book_order.is_at_the_open:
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


def apply_replace(book_order: BookOrder, change: PendingRequest, terms: Terms, executor: Executor) -> None:
    """Carry out a replace that has been admitted and leaves something."""
    order, book = book_order.order, book_order.book
    keeps_place = keeps_priority(order.terms, terms)
    place = place_after(order, terms)
    if not keeps_place:
        book.hide(book_order)
        order.set_display_quantity(0)
        order.set_adjusted_price(None)
        executor.order_index.assign_priority(order)

    # Waiting stops are filed by their terms, so one is taken out while those change.
    if order.place is Place.STOP:
        executor.order_index.move(book_order, Place.BOOK)
    order.replace(terms)
    if order.display_quantity == 0 and book_order.level is not None:
        order.set_display_quantity(max_floor(terms))  # no refill is coming to an order that shows whole
    order.set_display_quantity(min(order.display_quantity, order.leaves))
    book_order.read_order()
    if place is not order.place:
        executor.order_index.move(book_order, place)

    book.show_leaves(book_order)
    executor.events.changed(order, change)
    if not keeps_place:
        enter(book_order, executor)


def _the_rest(terms: Terms) -> tuple[object, ...]:
    """What else must stay the same. A quote's id and the fields that are only echoed may change."""
    instructions = replace(terms.instructions or _NO_INSTRUCTIONS, max_floor=None, quote_id="")
    lifetime = terms.time_in_force, terms.expire_ns, terms.eligibility
    return terms.order_type, terms.capacity, terms.efid, terms.opens, lifetime, instructions
