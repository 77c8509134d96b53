"""The one price at which a book opens (Rule 5.31).

It is the price that trades the most, and among those the one that leaves the smallest imbalance. If several
remain, an imbalance of buyers picks the highest and one of sellers the lowest; otherwise it is the nearest to
their middle.

Buying and selling interest change only at the orders' limits, so the search is over those limits and the gaps
between them, never tick by tick.
"""

from typing import NamedTuple

from gateway.book.pricing.leg_prices import LegPricer
from gateway.book.state.book_order import BookOrder
from gateway.market.classes.class_settings import ClassSettings


class PriceGrid:
    """Where a book may open: its ticks or, for a spread, net increments that have leg prices."""

    __slots__ = ("_pricer", "_settings")

    def __init__(self, settings: ClassSettings, pricer: LegPricer | None) -> None:
        self._settings = settings
        self._pricer = pricer

    def allows(self, price: int) -> bool:
        """Whether a trade can print here. An order's own limit is allowed even if it is off the tick."""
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


class _Span(NamedTuple):
    """A range of prices with the same volume and imbalance."""

    low: int
    high: int
    volume: int
    imbalance: int  # positive for excess buyers


def opening_price(book_orders: list[BookOrder], grid: PriceGrid) -> int | None:
    """None when nothing can trade, which includes a book of market orders alone."""
    tied = _best_spans(_spans(book_orders, grid), grid)
    if not tied:
        return None
    # The imbalance falls as the price rises, so excess buyers push the price up and excess sellers down.
    choices = [span.high for span in tied if span.imbalance > 0][-1:]
    choices += [span.low for span in tied if span.imbalance < 0][:1]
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
            tied.append(_Span(low, high, span.volume, span.imbalance))
    return tied


def _merit(span: _Span) -> tuple[int, int]:
    return -span.volume, abs(span.imbalance)


def _around(middle: int, span: _Span, grid: PriceGrid) -> list[int]:
    """The span's prices that could be the nearest to `middle`."""
    prices: list[int | None] = [span.low, span.high]
    if span.low < middle < span.high:
        prices += [grid.highest(span.low, middle), grid.lowest(middle + 1, span.high)]
    return [price for price in prices if price is not None]
