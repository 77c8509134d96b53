"""Continuous trading (Rule 5.32)."""

from gateway.book.matching.allocation import can_trade, trade_at
from gateway.book.matching.executor import Executor
from gateway.book.matching.resting import post, readjust, refill_spent, rest
from gateway.book.matching.spreads import match_spread, retry_each, retry_spreads
from gateway.book.pricing.quotes import opposite_price
from gateway.book.state.book_order import BookOrder
from gateway.book.state.order_book import OrderBook, opening_order
from gateway.model.choices import TradingSession
from gateway.model.lifecycle import Place
from gateway.model.series import Series
from gateway.model.terms import TimeInForce


def trades_on_arrival(book_order: BookOrder) -> bool:
    return book_order.book.is_awake(book_order) and not book_order.is_at_the_open


def takes_on_arrival(book_order: BookOrder) -> bool:
    """Whether it reaches the displayed quote that it faces."""
    quoted = opposite_price(book_order)
    return (
        quoted is not None
        and book_order.accepts(quoted)
        and not book_order.is_post_only
        and trades_on_arrival(book_order)
    )


def enter(book_order: BookOrder, executor: Executor) -> None:
    """Trade an order that is new to its book, then show or cancel what is left. Or leave it waiting."""
    if not trades_on_arrival(book_order):
        return
    if book_order.is_post_only:
        post(book_order, executor)
        return
    if book_order.book.strategy is None:
        match(book_order, executor)
    else:
        match_spread(book_order, executor)
    if book_order.order.leaves == 0:
        return
    if book_order.can_rest:
        rest(book_order, executor)
    else:
        executor.cancel_unfilled(book_order)


def match(taker: BookOrder, executor: Executor) -> None:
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
        trade_at(taker, level, (), executor)
        level = opposite.after(level) if taker.order.leaves > 0 else None


def _least_quantity(taker: BookOrder) -> int:
    """What the order must trade if it is to trade at all."""
    order = taker.order
    terms = order.terms
    if taker.is_all_or_none or terms.time_in_force is TimeInForce.FOK:
        return order.leaves
    if terms.instructions is not None and terms.time_in_force is TimeInForce.IOC:
        return min(terms.instructions.minimum_quantity or 0, order.leaves)
    return 0


# What follows from a change in a book: elections, new prices, and trades that have become possible.


def run_cascade(executor: Executor) -> None:
    """Go round the books that have changed until none does."""
    changed_books = executor.order_index.changed_books
    while changed_books or executor.spent:
        if executor.spent:
            refill_spent(executor)
        elif len(changed_books) == 1:
            _follow_book(changed_books.pop(), executor)
        else:
            books = sorted(changed_books, key=opening_order)
            changed_books.clear()
            for book in books:
                _follow_book(book, executor)


def _follow_book(book: OrderBook, executor: Executor) -> None:
    owner = book.owner
    if owner.session is None:
        return
    if book.strategy is not None:
        retry_spreads(book, executor)
        return
    series = book.instrument
    assert isinstance(series, Series)
    if book.stops.waiting is not None and owner.session is TradingSession.RTH:
        _elect_stops(book, series, executor)
    if book.adjusted is not None:
        readjust(book, executor)
    if book.has_all_or_none:
        _try_all_or_none(book, executor)
    if book.quote_touched and series in owner.spreads_on:
        book.quote_touched = False
        retry_each(owner.spreads_on[series], executor)


def _elect_stops(book: OrderBook, series: Series, executor: Executor) -> None:
    last_sale = executor.last_sales.price(series, book.owner.trade_date)
    for book_order in book.stops.elected_by(last_sale, book.bids.quote, book.offers.quote):
        executor.order_index.move(book_order, Place.BOOK)
        executor.order_index.assign_priority(book_order.order)
        enter(book_order, executor)


def _try_all_or_none(book: OrderBook, executor: Executor) -> None:
    bid, offer = book.bids.best, book.offers.best
    if bid is None or offer is None or bid.price < offer.price:
        return
    crossing: list[BookOrder] = book.bids.all_or_none_to(-offer.rank) + book.offers.all_or_none_to(-bid.rank)
    for book_order in crossing:
        if book_order.order.leaves > 0 and not book_order.is_post_only:
            match(book_order, executor)
