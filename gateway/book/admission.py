"""The refusals that depend on what is in the book."""

from gateway.book.matching import trades_on_arrival
from gateway.book.ticket import Ticket
from gateway.model.reasons import NO_MARKET, Refusal
from gateway.model.terms import Terms


def check_admission(ticket: Ticket, terms: Terms) -> Refusal | None:
    """Judge a new order's terms, or those a replace would give it. Nothing is changed."""
    if terms.price is None and trades_on_arrival(ticket) and ticket.book.opposite(ticket).best is None:
        return Refusal(NO_MARKET, "a market order needs an opposite quote, and the book shows none")
    return None
