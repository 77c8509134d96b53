"""Who trades with an exposed order when its auction concludes (Rules 5.33, 5.37, 5.38)."""

from typing import Final

from gateway.book.auction_admission import cross_price, cross_price_fault, no_leg_prices
from gateway.book.leg_prices import LegPricer
from gateway.book.leg_quotes import leg_pricer
from gateway.book.leg_trades import legs_in_reach, trade_legs
from gateway.book.outcomes import Outcomes
from gateway.book.prevention import conflicts
from gateway.book.reserve import refill_spent
from gateway.book.shares import Share, in_time, pro_rata, total, with_customers
from gateway.book.ticket import Ticket, by_time
from gateway.model.fill import Liquidity
from gateway.model.lifecycle import Place

CONTRA_PERCENT_AGAINST_ONE: Final = 50
CONTRA_PERCENT_AGAINST_MORE: Final = 40


def trade_coa(ticket: Ticket, responses: list[Ticket], outcomes: Outcomes) -> None:
    _sweep(ticket, responses, None, outcomes)


def trade_cross(
    agency: Ticket, contras: list[Ticket], responses: list[Ticket], outcomes: Outcomes
) -> str | None:
    """Fill the agency order, or say why its last part cannot trade at the cross price."""
    price = cross_price(agency, contras[0])
    _sweep(agency, responses, price, outcomes)
    if agency.order.leaves == 0:
        return None
    fault = cross_price_fault(agency, contras[0])
    if fault is not None:
        return fault
    pricer = leg_pricer(agency.book)
    leg_prices = _split(pricer, price)
    if leg_prices is None:  # the check took the last of the shared effort
        return no_leg_prices(price * agency.frame)
    others = _interest(agency, responses, pricer, price).get(price, [])

    customers = [each for each in others if each.order.place is Place.BOOK and each.is_customer]
    _trade(agency, in_time(_claims(customers), agency.order.leaves), price, leg_prices, outcomes)
    left = agency.order.leaves
    if left == 0:
        return None
    competitors = [each for each in others if each.order.leaves > 0]
    firms = len({each.order.terms.efid for each in competitors})
    percent = CONTRA_PERCENT_AGAINST_ONE if firms == 1 else CONTRA_PERCENT_AGAINST_MORE
    shares = with_customers(_claims(competitors), left - max(1, left * percent // 100), agency.book.settings)
    _trade(agency, pro_rata(_claims(contras), left - total(shares)) + shares, price, leg_prices, outcomes)
    return None


def _sweep(ticket: Ticket, responses: list[Ticket], guaranteed: int | None, outcomes: Outcomes) -> None:
    """Take responses, the book and the legs, best first: to the limit, or short of a guaranteed price."""
    while ticket.order.leaves > 0:
        pricer = leg_pricer(ticket.book)
        interest = _interest(ticket, responses, pricer, guaranteed)
        prices = [price for price in interest if price != guaranteed]
        if prices:
            price = min(prices) if ticket.is_buy else max(prices)
            leg_prices = _split(pricer, price)
            if leg_prices is None:  # the pricer has given up
                return
            shares = with_customers(_claims(interest[price]), ticket.order.leaves, ticket.book.settings)
            _trade(ticket, shares, price, leg_prices, outcomes)
            continue
        market = legs_in_reach(ticket)
        if market is None or not _within(ticket, market.price, guaranteed):
            return
        if market.price == guaranteed and not market.has_customer:
            return
        trade_legs(ticket, market, Liquidity.AUCTION, outcomes)


def _interest(
    ticket: Ticket, responses: list[Ticket], pricer: LegPricer | None, guaranteed: int | None
) -> dict[int, list[Ticket]]:
    """The responses and the best resting orders that can trade with it, by the price they would get."""
    best = _best_price_allowed(ticket, pricer, guaranteed is not None)
    interest: dict[int, list[Ticket]] = {}
    for response in responses:
        price = _no_better_than(ticket, response.price, best)
        if _within(ticket, price, guaranteed) and _meets(ticket, response, pricer, price):
            interest.setdefault(price, []).append(response)

    opposite = ticket.book.opposite(ticket)
    level, found = opposite.best, None
    while level is not None:
        price = _no_better_than(ticket, level.price, best)
        if not _within(ticket, price, guaranteed) or found not in (None, price):
            break
        resting = level.first
        while resting is not None:
            if _meets(ticket, resting, pricer, price):
                interest.setdefault(price, []).append(resting)
                found = price
            resting = resting.behind
        level = opposite.after(level)
    return interest


def _best_price_allowed(ticket: Ticket, pricer: LegPricer | None, is_cross: bool) -> int | None:
    """A better one would be through the synthetic quote or, for a cross, the quote on its own side."""
    best = None if pricer is None else pricer.lowest if ticket.is_buy else pricer.highest
    own = ticket.book.own_side(ticket).quote
    return best if own is None or not is_cross else _no_better_than(ticket, own.price, best)


def _no_better_than(ticket: Ticket, price: int, best: int | None) -> int:
    if best is None:
        return price
    return max(price, best) if ticket.is_buy else min(price, best)


def _within(ticket: Ticket, price: int, guaranteed: int | None) -> bool:
    if guaranteed is None:
        return ticket.accepts(price)
    return price <= guaranteed if ticket.is_buy else price >= guaranteed


def _meets(ticket: Ticket, other: Ticket, pricer: LegPricer | None, price: int) -> bool:
    return other.order.leaves > 0 and not conflicts(ticket, other) and _split(pricer, price) is not None


def _split(pricer: LegPricer | None, price: int) -> tuple[int, ...] | None:
    return () if pricer is None else pricer.split(price)


def _claims(tickets: list[Ticket]) -> list[Share]:
    return [(ticket, ticket.order.leaves) for ticket in sorted(tickets, key=by_time)]


def _trade(
    exposed: Ticket,
    shares: list[Share],
    price: int,
    leg_prices: tuple[int, ...],
    outcomes: Outcomes,
) -> None:
    for other, quantity in shares:
        outcomes.new_trade(exposed)
        outcomes.fill(other, quantity, price, leg_prices, Liquidity.AUCTION, (exposed.order.terms,))
        outcomes.fill(exposed, quantity, price, leg_prices, Liquidity.AUCTION, (other.order.terms,))
    refill_spent(outcomes)
