"""Bringing a class's books into a new session, by an opening rotation where one is due (Rule 5.31)."""

from gateway.book.leg_quotes import leg_pricer
from gateway.book.opening_price import opening_price
from gateway.book.order_book import ClassBooks, OrderBook
from gateway.book.outcomes import Outcomes
from gateway.book.price_grid import PriceGrid
from gateway.book.protocol import BookEvents
from gateway.book.ticket import Ticket, by_time
from gateway.model.fill import Liquidity
from gateway.model.series import Series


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
    for ticket in book.tickets:
        book.hide(ticket)
    tickets = sorted([ticket for ticket in book.tickets if book.is_awake(ticket)], key=by_time)
    _uncross(book, tickets, outcomes)
    for ticket in tickets:
        if ticket.order.leaves == 0:
            continue
        if ticket.can_rest:
            book.show(ticket)
        else:
            outcomes.cancel_unfilled(ticket)


def _uncross(book: OrderBook, tickets: list[Ticket], outcomes: Outcomes) -> None:
    instrument = book.instrument
    root = instrument.root if isinstance(instrument, Series) else instrument.series[0].root
    price = opening_price(tickets, PriceGrid(book.owner.option_class.settings(root), leg_pricer(book)))
    if price is None:
        return
    pricer = leg_pricer(book)  # afresh, since the search may have spent the first one's effort
    leg_prices = () if pricer is None else pricer.split(price)
    if leg_prices is None:
        return

    buyers, sellers = _queue(tickets, True, price), _queue(tickets, False, price)
    while buyers and sellers:
        quantity = min(buyers[-1].order.leaves, sellers[-1].order.leaves)
        for queue in (buyers, sellers):
            outcomes.fill(queue[-1], quantity, price, leg_prices, Liquidity.AUCTION)
            if queue[-1].order.leaves == 0:
                queue.pop()


def _queue(tickets: list[Ticket], is_buy: bool, price: int) -> list[Ticket]:
    """One side's orders that accept the price, with the first to trade at the end."""
    side = [ticket for ticket in tickets if ticket.is_buy == is_buy and ticket.accepts(price)]
    return sorted(side, key=_priority, reverse=True)


def _priority(ticket: Ticket) -> tuple[bool, int, int]:
    return not ticket.is_market, ticket.rank, ticket.order.stamp
