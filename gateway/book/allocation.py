"""Trading at one price, by carrying out its plan."""

from gateway.book.ladder import Level
from gateway.book.order_book import OrderBook
from gateway.book.outcomes import Outcomes
from gateway.book.plan import PREVENTED, Plan
from gateway.book.prevention import prevent
from gateway.book.reserve import refill_spent
from gateway.book.ticket import Ticket
from gateway.model.fill import Liquidity
from gateway.model.terms import Terms


def trade_at(taker: Ticket, level: Level, leg_prices: tuple[int, ...], outcomes: Outcomes) -> None:
    """Each maker's fill is a trade of its own. Trade prevention may end the taker."""
    plan = Plan(taker, taker.order.leaves)
    plan.cover(taker.book, level)
    for maker, quantity in plan.steps:
        if quantity == PREVENTED:
            prevent(taker, maker, outcomes)
        elif quantity > 0:
            outcomes.new_trade()
            outcomes.fill(maker, quantity, level.price, leg_prices, Liquidity.ADDED, (taker.order.terms,))
            outcomes.fill(taker, quantity, level.price, leg_prices, Liquidity.REMOVED, (maker.order.terms,))
    if outcomes.spent:
        refill_spent(outcomes)


def take(spread: Ticket, book: OrderBook, level: Level, quantity: int, outcomes: Outcomes) -> Terms:
    """Fill the makers of one leg, within the current trade, and give the first. At most `level.available`."""
    plan = Plan(None, quantity)
    plan.cover(book, level)
    assert plan.traded == quantity
    makers = [(maker, size) for maker, size in plan.steps if size > 0]
    for maker, size in makers:
        outcomes.fill(maker, size, level.price, (), Liquidity.ADDED, (spread.order.terms,))
    refill_spent(outcomes)
    return makers[0][0].order.terms


def can_trade(taker: Ticket, least: int) -> bool:
    """Whether a simple order would trade that many contracts now."""
    opposite = taker.book.opposite(taker)
    plan = Plan(taker, taker.order.leaves)
    level = opposite.best
    while level is not None and plan.wanted > 0 and plan.traded < least and taker.accepts(level.price):
        if taker.prevention is None and not level.all_or_none:
            size = min(level.available, plan.wanted)  # who gets it makes no difference
            plan.wanted -= size
            plan.traded += size
        else:
            plan.cover(taker.book, level)
        level = opposite.after(level)
    return plan.traded >= least
