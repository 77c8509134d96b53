"""The book of one series or one strategy, and the books of one class."""

from __future__ import annotations

from gateway.book.state.book_order import Ticket
from gateway.book.state.ladder import Ladder
from gateway.book.state.triggers import Stops, Waitlist
from gateway.market.classes.class_settings import ClassSettings
from gateway.market.classes.option_class import OptionClass
from gateway.model.choices import covers
from gateway.model.lifecycle import Place
from gateway.model.search_budget import Effort
from gateway.model.series import Series
from gateway.model.strategy import Strategy


class OrderBook:
    """`tickets` holds every live order; the ladders hold those that can trade now."""

    __slots__ = (
        "_root",
        "adjusted",
        "bids",
        "instrument",
        "offers",
        "owner",
        "quote_touched",
        "stops",
        "strategy",
        "tickets",
    )

    def __init__(self, instrument: Series | Strategy, owner: ClassBooks) -> None:
        self.instrument = instrument
        self.strategy = instrument if isinstance(instrument, Strategy) else None
        self._root = instrument.series[0].root if isinstance(instrument, Strategy) else instrument.root
        self.owner = owner
        self.tickets: set[Ticket] = set()
        self.bids = Ladder()
        self.offers = Ladder()
        self.stops = Stops()
        self.adjusted: Waitlist | None = None  # resting short of their limits, marked where they rest
        self.quote_touched = False  # since the spreads with a leg here were last retried

    @property
    def settings(self) -> ClassSettings:
        return self.owner.option_class.settings(self._root)

    def opposite(self, ticket: Ticket) -> Ladder:
        return self.offers if ticket.is_buy else self.bids

    def own_side(self, ticket: Ticket) -> Ladder:
        return self.bids if ticket.is_buy else self.offers

    def is_awake(self, ticket: Ticket) -> bool:
        """Whether the order takes part in the session in progress, its opening included."""
        session = self.owner.session
        return (
            session is not None and ticket.order.place is Place.BOOK and covers(ticket.eligibility, session)
        )

    def touch(self, at_quote: bool = True) -> None:
        """Have the book settled before the call in progress returns, if any order could gain by it."""
        if at_quote:
            self.quote_touched = True
        if (
            self.strategy is not None
            or self.stops.waiting is not None
            or self.adjusted is not None
            or self.has_all_or_none
            or self.instrument in self.owner.spreads_on
        ):
            self.owner.unsettled.add(self)

    @property
    def has_all_or_none(self) -> bool:
        return self.bids.has_all_or_none or self.offers.has_all_or_none

    def show(self, ticket: Ticket) -> None:
        self.own_side(ticket).add(ticket)
        if ticket.order.adjusted_price is not None:
            if self.adjusted is None:
                self.adjusted = Waitlist()
            self.adjusted.add(ticket, ticket.price)
        self.touch(self._is_at_quote(ticket))

    def show_leaves(self, ticket: Ticket) -> None:
        """Follow a change in the order's size, keeping its place."""
        if ticket.level is not None:
            if not ticket.is_all_or_none:
                ticket.level.resize(ticket, ticket.displayed, ticket.order.leaves)
            self.touch(self._is_at_quote(ticket))

    def hide(self, ticket: Ticket) -> None:
        if ticket.level is not None:
            was_at_quote = self._is_at_quote(ticket)
            self.own_side(ticket).remove(ticket, ticket.level)
            if self.adjusted is not None and ticket.order.adjusted_price is not None:
                self.adjusted.remove(ticket, ticket.price)
            self.touch(was_at_quote)

    def _is_at_quote(self, ticket: Ticket) -> bool:
        return ticket.level is self.own_side(ticket).quote


class ClassBooks:
    """`session` and `trade_date` trail the market's until the books have been brought into line."""

    __slots__ = ("books", "effort", "option_class", "session", "spreads_on", "trade_date", "unsettled")

    def __init__(self, option_class: OptionClass, unsettled: set[OrderBook], effort: Effort) -> None:
        self.option_class = option_class
        self.session = option_class.trading
        self.trade_date = option_class.phase.trade_date
        self.books: dict[Series | Strategy, OrderBook] = {}
        self.spreads_on: dict[Series, set[OrderBook]] = {}  # the complex books with a leg in each series
        self.unsettled = unsettled  # shared by every class, as is the next
        self.effort = effort

    def in_opening_order(self) -> list[OrderBook]:
        return sorted(self.books.values(), key=opening_order)


def opening_order(book: OrderBook) -> tuple[bool, tuple[Series, ...], tuple[int, ...]]:
    """A sort key: series before strategies, since a spread is priced within its legs' quotes."""
    instrument = book.instrument
    if isinstance(instrument, Strategy):
        return True, instrument.series, instrument.ratios
    return False, (instrument,), ()
