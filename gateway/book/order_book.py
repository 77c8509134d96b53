"""The book of one series or one strategy, and the books of one class."""

from __future__ import annotations

from gateway.book.ladder import Ladder
from gateway.book.ticket import Ticket
from gateway.market.option_class import OptionClass
from gateway.model.lifecycle import Place
from gateway.model.series import Series
from gateway.model.strategy import Strategy
from gateway.model.trading_session import covers


class OrderBook:
    """`tickets` holds every live order; the ladders show those that can trade now."""

    __slots__ = ("bids", "instrument", "offers", "owner", "tickets")

    def __init__(self, instrument: Series | Strategy, owner: ClassBooks) -> None:
        self.instrument = instrument
        self.owner = owner
        self.tickets: set[Ticket] = set()
        self.bids = Ladder()
        self.offers = Ladder()

    def opposite(self, ticket: Ticket) -> Ladder:
        return self.offers if ticket.is_buy else self.bids

    def is_awake(self, ticket: Ticket) -> bool:
        """Whether the order takes part in the session in progress, its opening included."""
        session = self.owner.session
        order = ticket.order
        return session is not None and order.place is Place.BOOK and covers(order.terms.eligibility, session)

    def show(self, ticket: Ticket) -> None:
        (self.bids if ticket.is_buy else self.offers).add(ticket, ticket.order.leaves)

    def show_leaves(self, ticket: Ticket) -> None:
        """Follow a change in the order's leaves, keeping its place."""
        if ticket.level is not None:
            ticket.level.resize(ticket, ticket.order.leaves)

    def hide(self, ticket: Ticket) -> None:
        if ticket.level is not None:
            (self.bids if ticket.is_buy else self.offers).remove(ticket, ticket.level)


class ClassBooks:
    """`session` and `trade_date` trail the market's until the books have been brought into line."""

    __slots__ = ("books", "option_class", "session", "trade_date")

    def __init__(self, option_class: OptionClass) -> None:
        self.option_class = option_class
        self.session = option_class.trading
        self.trade_date = option_class.phase.trade_date
        self.books: dict[Series | Strategy, OrderBook] = {}

    def in_opening_order(self) -> list[OrderBook]:
        """Series before strategies, since a spread is priced within its legs' quotes."""
        return sorted(self.books.values(), key=_opening_order)


def _opening_order(book: OrderBook) -> tuple[bool, tuple[Series, ...], tuple[int, ...]]:
    instrument = book.instrument
    if isinstance(instrument, Strategy):
        return True, instrument.series, instrument.ratios
    return False, (instrument,), ()
