"""Bringing a class's books into a new session, by an opening rotation where one is due (Rule 5.31)."""

from itertools import groupby

from gateway.book.matching.allocation import Share, total, with_customer_priority
from gateway.book.matching.continuous import match
from gateway.book.matching.executor import Executor
from gateway.book.matching.resting import refill_reserves, set_first_display
from gateway.book.matching.spreads import match_spread
from gateway.book.pricing.opening_price import PriceGrid, opening_price
from gateway.book.pricing.quotes import leg_pricer
from gateway.book.state.book_order import BookOrder, time_priority
from gateway.book.state.order_book import ClassBooks, OrderBook
from gateway.market.classes.class_settings import ClassSettings
from gateway.model.fill import Liquidity


def follow_session(class_books: ClassBooks, executor: Executor) -> None:
    """Bring a class's books into its current session or halt. Does nothing if that has not changed."""
    option_class = class_books.option_class
    session, phase = option_class.trading, option_class.phase
    unchanged = session is class_books.session and (
        session is None or phase.trade_date == class_books.trade_date
    )
    if unchanged:
        return
    rotates = session is not None and (class_books.session is None or phase.opens_with_rotation)
    class_books.session, class_books.trade_date = session, phase.trade_date
    if rotates:
        executor.events.opened(option_class.name)
    for book in class_books.in_opening_sequence():
        if rotates:
            _rotate(book, executor)
        else:
            _remove_dormant(book)


def _remove_dormant(book: OrderBook) -> None:
    # Only Curb starts without a rotation, and it adds no orders: all that may trade in it could in RTH.
    for book_order in book.book_orders:
        if not book.is_active(book_order):
            book.remove_from_ladder(book_order)


def _rotate(book: OrderBook, executor: Executor) -> None:
    """Clear the ladders, trade all that crosses at one price, and rest what is left in time priority."""
    book.mark_changed()  # even if nothing trades, its stops are live again
    for book_order in book.book_orders:
        book.remove_from_ladder(book_order)
    book_orders = sorted([each for each in book.book_orders if book.is_active(each)], key=time_priority)
    for book_order in book_orders:
        set_first_display(book_order)
    _uncross(book, [book_order for book_order in book_orders if not book_order.is_all_or_none], executor)
    refill_reserves(executor)

    left = sorted(
        [book_order for book_order in book_orders if book_order.order.leaves > 0], key=time_priority
    )
    for book_order in left:
        if book_order.can_rest:
            book.add_to_ladder(book_order)
    for book_order in left:
        if not book_order.can_rest:
            _finish(book_order, executor)


def _finish(book_order: BookOrder, executor: Executor) -> None:
    """Cancel an order that cannot rest, after trying what a rotation leaves out: legging and all-or-none."""
    if book_order.order.terms.legs is not None and not book_order.is_post_only:
        match_spread(book_order, executor)
    elif book_order.is_all_or_none and not book_order.is_at_the_open:
        match(book_order, executor)
    if book_order.order.leaves > 0:
        executor.cancel_unfilled(book_order)


def _uncross(book: OrderBook, book_orders: list[BookOrder], executor: Executor) -> None:
    settings = book.settings
    price = opening_price(book_orders, PriceGrid(settings, leg_pricer(book)))
    if price is None:
        return
    pricer = leg_pricer(book)  # a new one, since the first may have given up
    leg_prices = () if pricer is None else pricer.split(price)
    if leg_prices is None:
        return

    buyers = [each for each in book_orders if each.is_buy and each.accepts(price)]
    sellers = [each for each in book_orders if not each.is_buy and each.accepts(price)]
    volume = min([sum([book_order.order.leaves for book_order in side]) for side in (buyers, sellers)])
    buys, sells = _shares(buyers, volume, settings)[::-1], _shares(sellers, volume, settings)[::-1]
    while buys:
        quantity = min(buys[-1][1], sells[-1][1])
        executor.new_trade()
        for queue, contra in ((buys, sells[-1][0]), (sells, buys[-1][0])):
            book_order, size = queue.pop()
            executor.fill(book_order, quantity, price, leg_prices, Liquidity.AUCTION, (contra.order.terms,))
            if size > quantity:
                queue.append((book_order, size - quantity))


def _shares(side: list[BookOrder], volume: int, settings: ClassSettings) -> list[Share]:
    """One side's part in the opening, in the order it trades. `side` comes oldest first."""
    shares: list[Share] = []
    for _, group in groupby(sorted(side, key=_price_priority), key=_price_priority):
        book_orders = list(group)
        displayed = [(book_order, book_order.displayed) for book_order in book_orders]
        reserve = [(each, each.order.leaves - size) for each, size in displayed if each.order.leaves > size]
        for claims in (displayed, reserve):
            given = with_customer_priority(claims, volume, settings)
            volume -= total(given)
            shares += given
    return shares


def _price_priority(book_order: BookOrder) -> tuple[bool, int]:
    return not book_order.is_market, book_order.rank
