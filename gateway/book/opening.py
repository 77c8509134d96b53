"""Bringing a class's books into a new session, by an opening rotation where one is due (Rule 5.31)."""

from itertools import groupby
from typing import NamedTuple

from gateway.book.matching.allocation import Share, total, with_customers
from gateway.book.matching.continuous import match
from gateway.book.matching.executor import Executor
from gateway.book.matching.resting import display_first, refill_spent
from gateway.book.matching.spreads import match_spread
from gateway.book.pricing.leg_prices import LegPricer
from gateway.book.pricing.quotes import leg_pricer
from gateway.book.protocol import BookEvents
from gateway.book.state.book_order import BookOrder, by_time
from gateway.book.state.order_book import ClassBooks, OrderBook
from gateway.market.classes.settings import ClassSettings
from gateway.model.fill import Liquidity

# The prices at which a book may open.


class PriceGrid:
    """A class's ticks; for a spread, its net increments where the legs can be priced."""

    __slots__ = ("_pricer", "_settings")

    def __init__(self, settings: ClassSettings, pricer: LegPricer | None) -> None:
        self._settings = settings
        self._pricer = pricer

    def allows(self, price: int) -> bool:
        """Whether a trade can print here. The tick is not asked: an order's own limit is always a price."""
        return self._pricer is None or self._pricer.split(price) is not None

    def within_quote(self, limit: int, is_buy: bool) -> int:
        """A spread's limit, drawn back to the synthetic quote if it is through it."""
        pricer = self._pricer
        if pricer is None:
            return limit
        return min(limit, pricer.highest) if is_buy else max(limit, pricer.lowest)

    def lowest(self, low: int, high: int) -> int | None:
        """The lowest price of the grid from `low` to `high`."""
        low, high = self._clip(low, high)
        price = low + -low % self._tick(low)
        while price <= high and not self._gave_up():
            if self.allows(price):
                return price
            price += self._tick(price)
        return None

    def highest(self, low: int, high: int) -> int | None:
        low, high = self._clip(low, high)
        price = high - high % self._tick(high)
        while price >= low and not self._gave_up():
            if self.allows(price):
                return price
            price -= self._tick(price)
        return None

    def _tick(self, price: int) -> int:
        return self._settings.tick(price) if self._pricer is None else self._settings.net_increment

    def _clip(self, low: int, high: int) -> tuple[int, int]:
        pricer = self._pricer
        return (low, high) if pricer is None else (max(low, pricer.lowest), min(high, pricer.highest))

    def _gave_up(self) -> bool:
        return self._pricer is not None and self._pricer.gave_up


# The one price at which a book opens (Rule 5.31).
#
# Buying and selling interest change only at the orders' limits, so the search is over those limits and
# the gaps between them, never tick by tick.


class _Span(NamedTuple):
    """Prices that would all trade the same."""

    low: int
    high: int
    volume: int
    surplus: int  # of buyers; negative for sellers


def opening_price(book_orders: list[BookOrder], grid: PriceGrid) -> int | None:
    """None when nothing can trade, which includes a book of market orders alone."""
    tied = _best_spans(_spans(book_orders, grid), grid)
    if not tied:
        return None
    # Surplus falls as the price rises: surplus buyers push the price up, and surplus sellers down.
    choices = [span.high for span in tied if span.surplus > 0][-1:]
    choices += [span.low for span in tied if span.surplus < 0][:1]
    twice_middle = tied[0].low + tied[-1].high
    if not choices:
        for span in tied:
            choices += _around(twice_middle // 2, span, grid)
    return min([(abs(2 * price - twice_middle), price) for price in choices])[1]


def _spans(book_orders: list[BookOrder], grid: PriceGrid) -> list[_Span]:
    """Each limit and each gap between limits, lowest first."""
    bought, sold = _interest(book_orders, True, grid), _interest(book_orders, False, grid)
    buying = sum(bought.values())
    selling = sold.get(None, 0)
    limits = sorted([limit for limit in bought.keys() | sold.keys() if limit is not None])
    spans = []
    for index, limit in enumerate(limits):
        if index > 0:
            spans.append(_Span(limits[index - 1] + 1, limit - 1, min(buying, selling), buying - selling))
        selling += sold.get(limit, 0)
        spans.append(_Span(limit, limit, min(buying, selling), buying - selling))
        buying -= bought.get(limit, 0)
    return [span for span in spans if span.volume > 0]


def _interest(book_orders: list[BookOrder], is_buy: bool, grid: PriceGrid) -> dict[int | None, int]:
    """One side's quantity by limit, with market orders under None."""
    quantities: dict[int | None, int] = {}
    for book_order in book_orders:
        if book_order.is_buy == is_buy:
            limit = None if book_order.is_market else grid.within_quote(book_order.price, is_buy)
            quantities[limit] = quantities.get(limit, 0) + book_order.order.leaves
    return quantities


def _best_spans(spans: list[_Span], grid: PriceGrid) -> list[_Span]:
    """Those that trade the most and then leave the least, lowest first, cut to prices that can print."""
    tied: list[_Span] = []
    for span in sorted(spans, key=_merit):
        if tied and _merit(span) != _merit(tied[0]):
            break
        if span.low == span.high:
            if grid.allows(span.low):
                tied.append(span)
            continue
        low = grid.lowest(span.low, span.high)
        high = None if low is None else grid.highest(low, span.high)
        if low is not None and high is not None:
            tied.append(_Span(low, high, span.volume, span.surplus))
    return tied


def _merit(span: _Span) -> tuple[int, int]:
    return -span.volume, abs(span.surplus)


def _around(middle: int, span: _Span, grid: PriceGrid) -> list[int]:
    """The span's prices that could be the nearest to `middle`."""
    prices: list[int | None] = [span.low, span.high]
    if span.low < middle < span.high:
        prices += [grid.highest(span.low, middle), grid.lowest(middle + 1, span.high)]
    return [price for price in prices if price is not None]


def follow_session(owner: ClassBooks, executor: Executor, events: BookEvents) -> None:
    """Does nothing while the class stays in the session it was in."""
    option_class = owner.option_class
    session, phase = option_class.trading, option_class.phase
    unchanged = session is owner.session and (session is None or phase.trade_date == owner.trade_date)
    if unchanged:
        return
    rotates = session is not None and (owner.session is None or phase.opens_with_rotation)
    owner.session, owner.trade_date = session, phase.trade_date
    if rotates:
        events.opened(option_class.name)
    for book in owner.in_opening_order():
        if rotates:
            _rotate(book, executor)
        else:
            _hide_dormant(book)


def _hide_dormant(book: OrderBook) -> None:
    # Without a rotation nothing wakes: every order that may trade in Curb could trade in RTH.
    for book_order in book.book_orders:
        if not book.is_awake(book_order):
            book.hide(book_order)


def _rotate(book: OrderBook, executor: Executor) -> None:
    book.touch()  # even if nothing trades, its stops are live again
    for book_order in book.book_orders:
        book.hide(book_order)
    book_orders = sorted(
        [book_order for book_order in book.book_orders if book.is_awake(book_order)], key=by_time
    )
    for book_order in book_orders:
        display_first(book_order, executor)
    _uncross(book, [book_order for book_order in book_orders if not book_order.is_all_or_none], executor)
    refill_spent(executor)

    left = sorted([book_order for book_order in book_orders if book_order.order.leaves > 0], key=by_time)
    for book_order in left:
        if book_order.can_rest:
            book.show(book_order)
    for book_order in left:
        if not book_order.can_rest:
            _finish(book_order, executor)


def _finish(book_order: BookOrder, executor: Executor) -> None:
    """Cancel an order that cannot rest, after any chance that the rotation could not give it."""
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
    pricer = leg_pricer(book)  # afresh, since the search may have spent the first one's effort
    leg_prices = () if pricer is None else pricer.split(price)
    if leg_prices is None:
        return

    buyers = [book_order for book_order in book_orders if book_order.is_buy and book_order.accepts(price)]
    sellers = [
        book_order for book_order in book_orders if not book_order.is_buy and book_order.accepts(price)
    ]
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
        reserve = [
            (book_order, book_order.order.leaves - size)
            for book_order, size in displayed
            if book_order.order.leaves > size
        ]
        for claims in (displayed, reserve):
            given = with_customers(claims, volume, settings)
            volume -= total(given)
            shares += given
    return shares


def _price_priority(book_order: BookOrder) -> tuple[bool, int]:
    return not book_order.is_market, book_order.rank
