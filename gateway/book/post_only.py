"""Post Only, with Cancel Back or Price Adjust (Rules 5.6(c), 5.32(b))."""

from gateway.book.order_book import OrderBook
from gateway.book.outcomes import Outcomes
from gateway.book.quotes import opposite_price
from gateway.book.resting import rest
from gateway.book.ticket import Ticket
from gateway.model.prices import format_price
from gateway.model.reasons import POST_ONLY, Refusal
from gateway.model.terms import Terms


def check_post_only(ticket: Ticket, terms: Terms) -> Refusal | None:
    """Refuses terms that would take, unless Price Adjust has somewhere to put them."""
    quoted = _locked_price(ticket, terms)
    if quoted is None:
        return None
    adjusts = terms.legs is None and terms.instructions is not None and terms.instructions.price_adjust
    if adjusts and _tick_back(ticket.book, ticket.is_buy, quoted) > 0:
        return None
    return Refusal(
        POST_ONLY, f"the order would trade with the quote of {format_price(quoted * ticket.frame)}"
    )


def post(ticket: Ticket, outcomes: Outcomes) -> None:
    """Rest a Post Only order without trading. One that enters late, as a stop does, may be cancelled."""
    refusal = check_post_only(ticket, ticket.order.terms)
    if refusal is not None:
        outcomes.cancel(ticket, refusal)
        return
    if _locked_price(ticket, ticket.order.terms) is not None:
        _reprice(ticket, outcomes)
    rest(ticket, outcomes)


def readjust(book: OrderBook, outcomes: Outcomes) -> None:
    """Move adjusted orders towards their limits, as far as the opposite quote now allows."""
    adjusted = book.adjusted
    if adjusted is None:
        return
    for is_buy, opposite in ((True, book.offers), (False, book.bids)):
        if opposite.quote is None:
            tickets = adjusted.all(is_buy)
        else:
            allowed = _tick_back(book, is_buy, opposite.quote.price)
            tickets = adjusted.reached(is_buy, allowed - 1 if is_buy else allowed + 1)
        for ticket in tickets:
            book.hide(ticket)
            outcomes.inventory.stamp(ticket.order)
            _reprice(ticket, outcomes)
            book.show(ticket)


def _reprice(ticket: Ticket, outcomes: Outcomes) -> None:
    order = ticket.order
    quoted = _locked_price(ticket, order.terms)
    order.adjusted_price = None if quoted is None else _tick_back(ticket.book, ticket.is_buy, quoted)
    ticket.read_order()
    where = "its limit" if quoted is None else "one tick from the opposite quote"
    cause = f"Price Adjust moved the order to {format_price(ticket.price)}, {where}"
    outcomes.events.restated(order, Refusal(POST_ONLY, cause))


def _locked_price(ticket: Ticket, terms: Terms) -> int | None:
    """The opposite quote, if the limit locks or crosses it."""
    quoted = opposite_price(ticket)
    if quoted is None or terms.price is None:
        return quoted
    limit = terms.price * ticket.frame
    return quoted if (limit >= quoted if ticket.is_buy else limit <= quoted) else None


def _tick_back(book: OrderBook, is_buy: bool, quoted: int) -> int:
    """The nearest tick below an offer, or above a bid."""
    if is_buy:
        return quoted - 1 - (quoted - 1) % book.settings.tick(quoted - 1)
    return quoted + 1 + -(quoted + 1) % book.settings.tick(quoted + 1)
