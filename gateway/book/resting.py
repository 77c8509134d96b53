"""Putting an order on its ladder."""

from gateway.book.outcomes import Outcomes
from gateway.book.reserve import display_first
from gateway.book.ticket import Ticket


def rest(ticket: Ticket, outcomes: Outcomes) -> None:
    """At the back of the queue at its price."""
    if ticket.is_reserve:
        display_first(ticket, outcomes)
    ticket.book.show(ticket)


def restore(ticket: Ticket) -> None:
    """Show a restored order as it was. Call it for the oldest first."""
    book = ticket.book
    if ticket.can_rest and book.is_awake(ticket):
        book.show(ticket)
    book.owner.unsettled.clear()  # a journal only holds settled books
