"""The refusals that depend on what is in the book."""

from gateway.book.matching.replaces import keeps_priority, place_after
from gateway.book.matching.resting import check_post_only
from gateway.book.pricing.quotes import opposite_price, synthetic_price
from gateway.book.state.book_order import BookOrder
from gateway.model.choices import covers
from gateway.model.lifecycle import Place
from gateway.model.prices import format_price
from gateway.model.reasons import NO_MARKET, NOT_AVAILABLE, Refusal
from gateway.model.terms import Terms


def check_admission(book_order: BookOrder, terms: Terms) -> Refusal | None:
    """Check a new order's terms, or those that a replace would give it. Nothing is changed."""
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
    """This book has no drill-through protection, so the spread's limit price must give as much."""
    synthetic = synthetic_price(book_order.book, book_order.is_buy)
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
    """Whether these terms would meet the market at once, rather than wait or keep a place in the queue."""
    order, session = book_order.order, book_order.book.class_books.session
    if session is None or not covers(terms.eligibility, session) or book_order.is_at_the_open:
        return False
    return place_after(order, terms) is Place.BOOK and not keeps_priority(order.terms, terms)
