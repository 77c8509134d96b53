"""The one price at which a book opens (Rule 5.31).

Buying and selling interest change only at the orders' limits, so the search is over those limits and
the gaps between them, never tick by tick.
"""

from typing import NamedTuple

from gateway.book.price_grid import PriceGrid
from gateway.book.ticket import Ticket


class _Span(NamedTuple):
    """Prices that would all trade the same."""

    low: int
    high: int
    volume: int
    surplus: int  # of buyers; negative for sellers


def opening_price(tickets: list[Ticket], grid: PriceGrid) -> int | None:
    """None when nothing can trade, which includes a book of market orders alone."""
    tied = _best_spans(_spans(tickets, grid), grid)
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


def _spans(tickets: list[Ticket], grid: PriceGrid) -> list[_Span]:
    """Each limit and each gap between limits, lowest first."""
    bought, sold = _interest(tickets, True, grid), _interest(tickets, False, grid)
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


def _interest(tickets: list[Ticket], is_buy: bool, grid: PriceGrid) -> dict[int | None, int]:
    """One side's quantity by limit, with market orders under None."""
    quantities: dict[int | None, int] = {}
    for ticket in tickets:
        if ticket.is_buy == is_buy:
            limit = None if ticket.is_market else grid.within_quote(ticket.price, is_buy)
            quantities[limit] = quantities.get(limit, 0) + ticket.order.leaves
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
