"""Continuous trading, in simple and complex books alike (Rules 5.32, 5.33)."""

from gateway.book.ladder import Level
from gateway.book.leg_quotes import leg_pricer
from gateway.book.outcomes import Outcomes
from gateway.book.ticket import Ticket
from gateway.model.fill import Liquidity
from gateway.model.terms import TimeInForce


def trades_on_arrival(ticket: Ticket) -> bool:
    return ticket.book.is_awake(ticket) and not ticket.is_at_the_open


def enter(ticket: Ticket, outcomes: Outcomes) -> None:
    """Trade an order that is new to its book, then show or cancel what is left. Or leave it waiting."""
    if not trades_on_arrival(ticket):
        return
    order = ticket.order
    if order.terms.time_in_force is not TimeInForce.FOK or _can_fill(ticket):
        _match(ticket, outcomes)
    if order.leaves == 0:
        return
    if ticket.can_rest:
        ticket.book.show(ticket)
    else:
        outcomes.cancel_unfilled(ticket)


def _match(taker: Ticket, outcomes: Outcomes) -> None:
    opposite = taker.book.opposite(taker)
    level = opposite.best
    if level is None or not taker.accepts(level.price):
        return
    pricer = leg_pricer(taker.book)
    if pricer is not None:  # pass over spreads that are priced through the synthetic quote
        level = opposite.first_from(pricer.lowest if taker.is_buy else -pricer.highest)

    while level is not None and taker.order.leaves > 0 and taker.accepts(level.price):
        if pricer is None:
            _allocate(taker, level, (), outcomes)
        elif pricer.gave_up or not pricer.lowest <= level.price <= pricer.highest:
            return
        else:
            leg_prices = pricer.split(level.price)
            if leg_prices is not None:
                _allocate(taker, level, leg_prices, outcomes)
        level = opposite.after(level)


def _allocate(taker: Ticket, level: Level, leg_prices: tuple[int, ...], outcomes: Outcomes) -> None:
    """Share the taker among one level's orders, by time."""
    while level.first is not None and taker.order.leaves > 0:
        maker = level.first
        quantity = min(taker.order.leaves, maker.shown)
        outcomes.fill(maker, quantity, level.price, leg_prices, Liquidity.ADDED)
        outcomes.fill(taker, quantity, level.price, leg_prices, Liquidity.REMOVED)


def _can_fill(taker: Ticket) -> bool:
    """For simple orders: the entry rules refuse a complex FOK."""
    opposite = taker.book.opposite(taker)
    wanted = taker.order.leaves
    level = opposite.best
    while level is not None and taker.accepts(level.price):
        wanted -= level.shown
        if wanted <= 0:
            return True
        level = opposite.after(level)
    return False
