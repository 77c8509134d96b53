"""What a change in a book sets off.

A trade, a new quote or a cancel can elect stops, let Price Adjust orders move towards their limits, make
resting all-or-none orders fillable, and bring resting spreads within reach of their legs. Each of those
changes a book in turn.

None of it happens during a match, where it would alter the levels being walked. A book only marks itself as
changed (`OrderBook.mark_changed`), and not even that unless it has orders that could be affected.
`EmbeddedBook` calls `run_cascade` before it returns, which visits the marked books in rounds until none is
marked. A long chain of stops thus needs no recursion, and the journal never holds a book with work left to
do.

Within a round, books go in a fixed sequence, series before strategies, so that the outcome does not depend on
the order of a set and is the same after a restart.
"""

from gateway.book.matching.continuous import enter, match
from gateway.book.matching.executor import Executor
from gateway.book.matching.resting import readjust, refill_reserves
from gateway.book.matching.spreads import retry_each, retry_spreads
from gateway.book.state.book_order import BookOrder
from gateway.book.state.order_book import OrderBook, opening_sequence
from gateway.model.choices import TradingSession
from gateway.model.lifecycle import Place
from gateway.model.series import Series


def run_cascade(executor: Executor) -> None:
    """Visit the books that have changed until there are none."""
    changed_books = executor.order_index.changed_books
    while changed_books or executor.awaiting_refill:
        if executor.awaiting_refill:
            refill_reserves(executor)
        elif len(changed_books) == 1:
            _follow_book(changed_books.pop(), executor)
        else:
            books = sorted(changed_books, key=opening_sequence)
            changed_books.clear()
            for book in books:
                _follow_book(book, executor)


def _follow_book(book: OrderBook, executor: Executor) -> None:
    class_books = book.class_books
    if class_books.session is None:
        return
    if book.strategy is not None:
        retry_spreads(book, executor)
        return
    series = book.instrument
    assert isinstance(series, Series)
    if book.stops.waiting is not None and class_books.session is TradingSession.RTH:
        _elect_stops(book, series, executor)
    if book.adjusted is not None:
        readjust(book, executor)
    if book.has_all_or_none:
        _try_all_or_none(book, executor)
    if book.quote_changed and series in class_books.spreads_on:
        book.quote_changed = False
        retry_each(class_books.spreads_on[series], executor)


def _elect_stops(book: OrderBook, series: Series, executor: Executor) -> None:
    last_sale = executor.last_sales.price(series, book.class_books.trade_date)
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
