"""Putting an order on its ladder."""

from hashlib import sha256

from gateway.book.matching.executor import Outcomes
from gateway.book.pricing.quotes import opposite_price
from gateway.book.state.book_order import Ticket
from gateway.book.state.order_book import OrderBook
from gateway.model.order import Order
from gateway.model.prices import format_price
from gateway.model.reasons import POST_ONLY, Refusal
from gateway.model.terms import Terms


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


# The displayed part of a reserve order (Rule 5.6(c)).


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


# Post Only, with Cancel Back or Price Adjust (Rules 5.6(c), 5.32(b)).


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
