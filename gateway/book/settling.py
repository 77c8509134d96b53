"""What follows from a change in a book: elections, new prices, and trades that have become possible."""

from gateway.book.legging import retry_each, retry_spreads
from gateway.book.matching import enter, match
from gateway.book.order_book import OrderBook, opening_order
from gateway.book.outcomes import Outcomes
from gateway.book.post_only import readjust
from gateway.book.reserve import refill_spent
from gateway.book.ticket import Ticket
from gateway.model.lifecycle import Place
from gateway.model.series import Series
from gateway.model.trading_session import TradingSession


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
