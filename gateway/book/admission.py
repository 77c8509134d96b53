"""The refusals that depend on what is in the book."""

from gateway.book.post_only import check_post_only
from gateway.book.priority import keeps_priority
from gateway.book.quotes import opposite_price
from gateway.book.stops import place_after
from gateway.book.ticket import Ticket
from gateway.model.lifecycle import Place
from gateway.model.reasons import NO_MARKET, Refusal
from gateway.model.terms import Terms
from gateway.model.trading_session import covers


def check_admission(ticket: Ticket, terms: Terms) -> Refusal | None:
    """Judge a new order's terms, or those a replace would give it. Nothing is changed."""
    instructions = terms.instructions
    is_post_only = instructions is not None and instructions.post_only
    if (terms.price is not None and not is_post_only) or not _enters_now(ticket, terms):
        return None
    if is_post_only:
        return check_post_only(ticket, terms)
    if opposite_price(ticket) is None:
        return Refusal(NO_MARKET, "a market order needs an opposite quote, and the book shows none")
    return None


def _enters_now(ticket: Ticket, terms: Terms) -> bool:
    order, session = ticket.order, ticket.book.owner.session
    if session is None or not covers(terms.eligibility, session) or ticket.is_at_the_open:
        return False
    return place_after(order, terms) is Place.BOOK and not keeps_priority(order.terms, terms)
