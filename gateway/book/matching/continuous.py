"""Continuous trading (Rule 5.32)."""

from gateway.book.matching.allocation import can_trade, trade_at
from gateway.book.matching.executor import Outcomes
from gateway.book.matching.resting import post, readjust, refill_spent, rest
from gateway.book.matching.spreads import match_spread, retry_each, retry_spreads
from gateway.book.pricing.quotes import opposite_price
from gateway.book.state.book_order import Ticket
from gateway.book.state.order_book import OrderBook, opening_order
from gateway.model.choices import TradingSession
from gateway.model.lifecycle import Place
from gateway.model.series import Series
from gateway.model.terms import TimeInForce


def trades_on_arrival(ticket: Ticket) -> bool:
    return ticket.book.is_awake(ticket) and not ticket.is_at_the_open


def takes_on_arrival(ticket: Ticket) -> bool:
    """Whether it reaches the displayed quote that it faces."""
    quoted = opposite_price(ticket)
    return (
        quoted is not None
        and ticket.accepts(quoted)
        and not ticket.is_post_only
        and trades_on_arrival(ticket)
    )


def enter(ticket: Ticket, outcomes: Outcomes) -> None:
    """Trade an order that is new to its book, then show or cancel what is left. Or leave it waiting."""
    if not trades_on_arrival(ticket):
        return
    if ticket.is_post_only:
        post(ticket, outcomes)
        return
    if ticket.book.strategy is None:
        match(ticket, outcomes)
    else:
        match_spread(ticket, outcomes)
    if ticket.order.leaves == 0:
        return
    if ticket.can_rest:
        rest(ticket, outcomes)
    else:
        outcomes.cancel_unfilled(ticket)


def match(taker: Ticket, outcomes: Outcomes) -> None:
    """Trade a simple order with the opposite side, best price first."""
    opposite = taker.book.opposite(taker)
    level = opposite.best
    if level is None or not taker.accepts(level.price):
        return
    if taker.is_market and opposite.quote is None:
        return  # hidden orders make no market, and could be at any price
    least = _least_quantity(taker)
    if least > 0 and not can_trade(taker, least):
        return
    while level is not None and taker.accepts(level.price):
        trade_at(taker, level, (), outcomes)
        level = opposite.after(level) if taker.order.leaves > 0 else None


def _least_quantity(taker: Ticket) -> int:
    """What the order must trade if it is to trade at all."""
    order = taker.order
    terms = order.terms
    if taker.is_all_or_none or terms.time_in_force is TimeInForce.FOK:
        return order.leaves
    if terms.instructions is not None and terms.time_in_force is TimeInForce.IOC:
        return min(terms.instructions.minimum_quantity or 0, order.leaves)
    return 0


# What follows from a change in a book: elections, new prices, and trades that have become possible.


def settle(outcomes: Outcomes) -> None:
    """Go round the books that have changed until none does."""
    unsettled = outcomes.inventory.unsettled
    while unsettled or outcomes.spent:
        if outcomes.spent:
            refill_spent(outcomes)
        elif len(unsettled) == 1:
            _settle_book(unsettled.pop(), outcomes)
        else:
            books = sorted(unsettled, key=opening_order)
            unsettled.clear()
            for book in books:
                _settle_book(book, outcomes)


def _settle_book(book: OrderBook, outcomes: Outcomes) -> None:
    owner = book.owner
    if owner.session is None:
        return
    if book.strategy is not None:
        retry_spreads(book, outcomes)
        return
    series = book.instrument
    assert isinstance(series, Series)
    if book.stops.waiting is not None and owner.session is TradingSession.RTH:
        _elect_stops(book, series, outcomes)
    if book.adjusted is not None:
        readjust(book, outcomes)
    if book.has_all_or_none:
        _try_all_or_none(book, outcomes)
    if book.quote_touched and series in owner.spreads_on:
        book.quote_touched = False
        retry_each(owner.spreads_on[series], outcomes)


def _elect_stops(book: OrderBook, series: Series, outcomes: Outcomes) -> None:
    last_sale = outcomes.last_sales.price(series, book.owner.trade_date)
    for ticket in book.stops.elected_by(last_sale, book.bids.quote, book.offers.quote):
        outcomes.inventory.move(ticket, Place.BOOK)
        outcomes.inventory.stamp(ticket.order)
        outcomes.events.moved(ticket.order)
        enter(ticket, outcomes)


def _try_all_or_none(book: OrderBook, outcomes: Outcomes) -> None:
    bid, offer = book.bids.best, book.offers.best
    if bid is None or offer is None or bid.price < offer.price:
        return
    crossing: list[Ticket] = book.bids.all_or_none_to(-offer.rank) + book.offers.all_or_none_to(-bid.rank)
    for ticket in crossing:
        if ticket.order.leaves > 0 and not ticket.is_post_only:
            match(ticket, outcomes)
