"""Matching a spread against the complex book and the legs, whichever is better (Rule 5.33)."""

from gateway.book.allocation import trade_at
from gateway.book.leg_quotes import leg_pricer
from gateway.book.leg_trades import legs_in_reach, trade_legs
from gateway.book.outcomes import Outcomes
from gateway.book.ticket import Ticket
from gateway.model.fill import Liquidity


def match_spread(taker: Ticket, outcomes: Outcomes) -> None:
    """The complex book goes first, as far as the synthetic quote; legging then moves that quote on."""
    while True:
        _match_spreads(taker, outcomes)
        market = legs_in_reach(taker) if taker.order.leaves > 0 else None
        if market is None:
            return
        trade_legs(taker, market, Liquidity.REMOVED, outcomes)


def _match_spreads(taker: Ticket, outcomes: Outcomes) -> None:
    opposite = taker.book.opposite(taker)
    level = opposite.best
    if level is None or taker.order.leaves == 0 or not taker.accepts(level.price):
        return
    pricer = leg_pricer(taker.book)
    assert pricer is not None
    level = opposite.first_from(pricer.lowest if taker.is_buy else -pricer.highest)
    while level is not None and taker.order.leaves > 0 and taker.accepts(level.price):
        if pricer.gave_up or not pricer.lowest <= level.price <= pricer.highest:
            return
        leg_prices = pricer.split(level.price)
        if leg_prices is not None:
            trade_at(taker, level, leg_prices, outcomes)
        level = opposite.after(level)
