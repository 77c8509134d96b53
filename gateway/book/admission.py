"""The refusals that depend on what is in the book."""

from gateway.book.post_only import check_post_only
from gateway.book.priority import keeps_priority
from gateway.book.quotes import legs_price, opposite_price
from gateway.book.stops import place_after
from gateway.book.ticket import Ticket
from gateway.model.lifecycle import Place
from gateway.model.prices import format_price
from gateway.model.reasons import NO_MARKET, NOT_AVAILABLE, Refusal
from gateway.model.terms import Terms
from gateway.model.trading_session import covers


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
