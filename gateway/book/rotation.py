"""Bringing a class's books into a new session, by an opening rotation where one is due (Rule 5.31)."""

from itertools import groupby

from gateway.book.leg_quotes import leg_pricer
from gateway.book.matching import match
from gateway.book.opening_price import opening_price
from gateway.book.order_book import ClassBooks, OrderBook
from gateway.book.outcomes import Outcomes
from gateway.book.price_grid import PriceGrid
from gateway.book.protocol import BookEvents
from gateway.book.reserve import display_first, refill_spent
from gateway.book.shares import Share, total, with_customers
from gateway.book.spreads import match_spread
from gateway.book.ticket import Ticket, by_time
from gateway.market.class_settings import ClassSettings
from gateway.model.fill import Liquidity


def follow_session(owner: ClassBooks, outcomes: Outcomes, events: BookEvents) -> None:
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
            _rotate(book, outcomes)
        else:
            _hide_dormant(book)


def _hide_dormant(book: OrderBook) -> None:
    # Without a rotation nothing wakes: every order that may trade in Curb could trade in RTH.
    for ticket in book.tickets:
        if not book.is_awake(ticket):
            book.hide(ticket)


def _rotate(book: OrderBook, outcomes: Outcomes) -> None:
    book.touch()  # even if nothing trades, its stops are live again
    for ticket in book.tickets:
        book.hide(ticket)
    tickets = sorted([ticket for ticket in book.tickets if book.is_awake(ticket)], key=by_time)
    for ticket in tickets:
        display_first(ticket, outcomes)
    _uncross(book, [ticket for ticket in tickets if not ticket.is_all_or_none], outcomes)
    refill_spent(outcomes)

    left = sorted([ticket for ticket in tickets if ticket.order.leaves > 0], key=by_time)
    for ticket in left:
        if ticket.can_rest:
            book.show(ticket)
    for ticket in left:
        if not ticket.can_rest:
            _finish(ticket, outcomes)


def _finish(ticket: Ticket, outcomes: Outcomes) -> None:
    """Cancel an order that cannot rest, after any chance that the rotation could not give it."""
    if ticket.order.terms.legs is not None and not ticket.is_post_only:
        match_spread(ticket, outcomes)
    elif ticket.is_all_or_none and not ticket.is_at_the_open:
        match(ticket, outcomes)
    if ticket.order.leaves > 0:
        outcomes.cancel_unfilled(ticket)


def _uncross(book: OrderBook, tickets: list[Ticket], outcomes: Outcomes) -> None:
    settings = book.settings
    price = opening_price(tickets, PriceGrid(settings, leg_pricer(book)))
    if price is None:
        return
    pricer = leg_pricer(book)  # afresh, since the search may have spent the first one's effort
    leg_prices = () if pricer is None else pricer.split(price)
    if leg_prices is None:
        return

    buyers = [ticket for ticket in tickets if ticket.is_buy and ticket.accepts(price)]
    sellers = [ticket for ticket in tickets if not ticket.is_buy and ticket.accepts(price)]
    volume = min([sum([ticket.order.leaves for ticket in side]) for side in (buyers, sellers)])
    buys, sells = _shares(buyers, volume, settings)[::-1], _shares(sellers, volume, settings)[::-1]
    while buys:
        quantity = min(buys[-1][1], sells[-1][1])
        outcomes.new_trade()
        for queue, contra in ((buys, sells[-1][0]), (sells, buys[-1][0])):
            ticket, size = queue.pop()
            outcomes.fill(ticket, quantity, price, leg_prices, Liquidity.AUCTION, (contra.order.terms,))
            if size > quantity:
                queue.append((ticket, size - quantity))


def _shares(side: list[Ticket], volume: int, settings: ClassSettings) -> list[Share]:
    """One side's part in the opening, in the order it trades. `side` comes oldest first."""
    shares: list[Share] = []
    for _, group in groupby(sorted(side, key=_price_priority), key=_price_priority):
        tickets = list(group)
        displayed = [(ticket, ticket.displayed) for ticket in tickets]
        reserve = [
            (ticket, ticket.order.leaves - size) for ticket, size in displayed if ticket.order.leaves > size
        ]
        for claims in (displayed, reserve):
            given = with_customers(claims, volume, settings)
            volume -= total(given)
            shares += given
    return shares


def _price_priority(ticket: Ticket) -> tuple[bool, int]:
    return not ticket.is_market, ticket.rank
