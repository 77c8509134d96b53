"""The book of one series or one strategy, and the books of one class."""

from __future__ import annotations

from gateway.book.state.book_order import BookOrder
from gateway.book.state.ladder import Ladder
from gateway.book.state.triggers import Stops, TriggerIndex
from gateway.market.classes.class_settings import ClassSettings
from gateway.market.classes.option_class import OptionClass
from gateway.model.choices import covers
from gateway.model.lifecycle import Place
from gateway.model.quotes import Quotes
from gateway.model.search_budget import SearchBudget
from gateway.model.series import Series
from gateway.model.strategy import Strategy


class OrderBook:
    """`book_orders` holds every live order; the ladders hold those that can trade now."""

    __slots__ = (
        "_root",
        "adjusted",
        "bids",
        "book_orders",
        "class_books",
        "instrument",
        "offers",
        "quote_changed",
        "stops",
        "strategy",
    )

    def __init__(self, instrument: Series | Strategy, class_books: ClassBooks) -> None:
        self.instrument = instrument
        self.strategy = instrument if isinstance(instrument, Strategy) else None
        self._root = instrument.series[0].root if isinstance(instrument, Strategy) else instrument.root
        self.class_books = class_books
        self.book_orders: set[BookOrder] = set()
        self.bids = Ladder()
        self.offers = Ladder()
        self.stops = Stops()
        self.adjusted: TriggerIndex | None = None  # Price Adjust orders short of their limits, by price
        self.quote_changed = False  # since the spreads with a leg here were last retried

    @property
    def settings(self) -> ClassSettings:
        return self.class_books.option_class.settings(self._root)

    def opposite(self, book_order: BookOrder) -> Ladder:
        return self.offers if book_order.is_buy else self.bids

    def own_side(self, book_order: BookOrder) -> Ladder:
        return self.bids if book_order.is_buy else self.offers

    def is_active(self, book_order: BookOrder) -> bool:
        """Whether the order takes part in the session in progress, its opening included."""
        session = self.class_books.session
        return (
            session is not None
            and book_order.order.place is Place.BOOK
            and covers(book_order.eligibility, session)
        )

    def mark_changed(self, at_quote: bool = True) -> None:
        """Queue the book for the cascade, if any order could be affected."""
        if at_quote:
            self.quote_changed = True
        if (
            self.strategy is not None
            or self.stops.waiting is not None
            or self.adjusted is not None
            or self.has_all_or_none
            or self.instrument in self.class_books.spreads_on
        ):
            self.class_books.changed_books.add(self)

    @property
    def has_all_or_none(self) -> bool:
        return self.bids.has_all_or_none or self.offers.has_all_or_none

    def add_to_ladder(self, book_order: BookOrder) -> None:
        self.own_side(book_order).add(book_order)
        if book_order.order.adjusted_price is not None:
            if self.adjusted is None:
                self.adjusted = TriggerIndex()
            self.adjusted.add(book_order, book_order.price)
        self.mark_changed(self._is_at_quote(book_order))

    def update_size(self, book_order: BookOrder) -> None:
        """Follow a change in the order's size, keeping its place in the queue."""
        if book_order.level is not None:
            if not book_order.is_all_or_none:
                book_order.level.resize(book_order, book_order.displayed, book_order.order.leaves)
            self.mark_changed(self._is_at_quote(book_order))

    def remove_from_ladder(self, book_order: BookOrder) -> None:
        if book_order.level is not None:
            was_at_quote = self._is_at_quote(book_order)
            self.own_side(book_order).remove(book_order, book_order.level)
            if self.adjusted is not None and book_order.order.adjusted_price is not None:
                self.adjusted.remove(book_order, book_order.price)
            self.mark_changed(was_at_quote)

    def _is_at_quote(self, book_order: BookOrder) -> bool:
        return book_order.level is self.own_side(book_order).quote


class ClassBooks(Quotes):
    """The books of one class. `session` and `trade_date` lag the market's until `follow_session` has run."""

    __slots__ = (
        "books",
        "changed_books",
        "option_class",
        "search_budget",
        "session",
        "spreads_on",
        "trade_date",
    )

    def __init__(
        self, option_class: OptionClass, changed_books: set[OrderBook], search_budget: SearchBudget
    ) -> None:
        self.option_class = option_class
        self.session = option_class.trading
        self.trade_date = option_class.phase.trade_date
        self.books: dict[Series | Strategy, OrderBook] = {}
        self.spreads_on: dict[Series, set[OrderBook]] = {}  # the complex books with a leg in each series
        self.changed_books = changed_books  # one set for all classes
        self.search_budget = search_budget

    def facing(self, instrument: Series | Strategy, is_buy: bool) -> int | None:
        book = self.books.get(instrument)
        level = None if book is None else (book.offers if is_buy else book.bids).quote
        return None if level is None else level.price

    def in_opening_sequence(self) -> list[OrderBook]:
        return sorted(self.books.values(), key=opening_sequence)


def opening_sequence(book: OrderBook) -> tuple[bool, tuple[Series, ...], tuple[int, ...]]:
    """A sort key: series before strategies, since a spread is priced within its legs' quotes."""
    instrument = book.instrument
    if isinstance(instrument, Strategy):
        return True, instrument.series, instrument.ratios
    return False, (instrument,), ()
