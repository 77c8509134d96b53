"""A spread's trade with the simple books (Rule 5.33)."""

from gateway.book.allocation import take
from gateway.book.ladder import Level
from gateway.book.leg_quotes import LegMarket, leg_market
from gateway.book.outcomes import Outcomes
from gateway.book.prevention import conflicts
from gateway.book.quotes import legs_price
from gateway.book.reserve import refill_spent
from gateway.book.ticket import Ticket
from gateway.model.fill import Liquidity


def legs_in_reach(ticket: Ticket) -> LegMarket | None:
    """The legs' market, if the spread can take at least one whole unit of it now."""
    if ticket.is_complex_only:
        return None
    price = legs_price(ticket.book, ticket.is_buy)
    market = leg_market(ticket.book, ticket.is_buy) if price is not None and ticket.accepts(price) else None
    if market is None or market.units == 0:
        return None
    if ticket.prevention is not None:
        for _, level, _ in market.legs:
            if _holds_own_order(level, ticket):
                return None
    return market


def trade_legs(ticket: Ticket, market: LegMarket, liquidity: Liquidity, outcomes: Outcomes) -> None:
    """One trade, of as many units as both sides have."""
    units = min(market.units, ticket.order.leaves)
    outcomes.new_trade(ticket if liquidity is Liquidity.AUCTION else None)
    contras = [take(ticket, book, level, units * abs(ratio), outcomes) for book, level, ratio in market.legs]
    leg_prices = tuple([level.price for _, level, _ in market.legs])
    outcomes.fill(ticket, units, market.price, leg_prices, liquidity, tuple(contras))
    refill_spent(outcomes)


def _holds_own_order(level: Level, taker: Ticket) -> bool:
    maker = level.first
    while maker is not None:
        if conflicts(taker, maker):
            return True
        maker = maker.behind
    return False
