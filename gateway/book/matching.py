"""Continuous trading (Rule 5.32)."""

from gateway.book.allocation import can_trade, trade_at
from gateway.book.outcomes import Outcomes
from gateway.book.post_only import post
from gateway.book.quotes import opposite_price
from gateway.book.resting import rest
from gateway.book.spreads import match_spread
from gateway.book.ticket import Ticket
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
