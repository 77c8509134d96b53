"""An order's arrival in continuous trading (Rule 5.32)."""

from gateway.book.matching.allocation import can_trade, trade_at
from gateway.book.matching.executor import Executor
from gateway.book.matching.resting import rest, rest_post_only
from gateway.book.matching.spreads import match_spread
from gateway.book.pricing.quotes import opposite_price
from gateway.book.state.book_order import BookOrder
from gateway.model.terms import TimeInForce


def trades_on_arrival(book_order: BookOrder) -> bool:
    """Whether it may trade now, rather than wait for a session, an opening, a stop price or the close."""
    return book_order.book.is_active(book_order) and not book_order.is_at_the_open


def takes_on_arrival(book_order: BookOrder) -> bool:
    """Whether it is marketable against the displayed quote, and so will remove liquidity."""
    quoted = opposite_price(book_order)
    return (
        quoted is not None
        and book_order.accepts(quoted)
        and not book_order.is_post_only
        and trades_on_arrival(book_order)
    )


def enter(book_order: BookOrder, executor: Executor) -> None:
    """Match an order that is new to its book, then rest or cancel what is left. A waiting order stays put."""
    if not trades_on_arrival(book_order):
        return
    if book_order.is_post_only:
        rest_post_only(book_order, executor)
        return
    if book_order.book.strategy is None:
        match(book_order, executor)
    else:
        match_spread(book_order, executor)
    if book_order.order.leaves == 0:
        return
    if book_order.can_rest:
        rest(book_order)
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
