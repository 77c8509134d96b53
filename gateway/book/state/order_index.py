"""Every live order, and the indexes that find it."""

from gateway.book.state.book_order import BookOrder, time_priority
from gateway.book.state.lifetime import DueTimes, closing_entry_ns
from gateway.book.state.order_book import ClassBooks, OrderBook
from gateway.market.market import Market
from gateway.model.canonical import canonical
from gateway.model.lifecycle import Place
from gateway.model.order import Order
from gateway.model.series import Series
from gateway.model.strategy import Strategy


def auction_id(order: Order) -> str:
    """The ID of the order's latest auction. No two of its auctions end at the same time."""
    return f"{order.id}-{order.auction_ends_ns:X}"


class ActiveAuctions:
    """The auctions in progress: the exposed orders, with their contras and responses."""

    __slots__ = ("_participants", "by_auction_id", "by_order_id", "ends")

    def __init__(self) -> None:
        self.by_order_id: dict[int, BookOrder] = {}
        self.by_auction_id: dict[str, BookOrder] = {}
        self.ends = DueTimes()
        self._participants: dict[int, set[BookOrder]] = {}

    def add(self, book_order: BookOrder) -> None:
        order = book_order.order
        if order.place is Place.AUCTION:
            self.by_order_id[order.id] = self.by_auction_id[auction_id(order)] = book_order
            self.ends.add(order.auction_ends_ns, book_order)
        else:
            self._participants.setdefault(order.partner_id, set()).add(book_order)

    def remove(self, book_order: BookOrder) -> None:
        order = book_order.order
        if order.place is Place.AUCTION:
            del self.by_order_id[order.id], self.by_auction_id[auction_id(order)]
            self.ends.remove(order.auction_ends_ns, book_order)
        else:
            participants = self._participants[order.partner_id]
            participants.remove(book_order)
            if not participants:
                del self._participants[order.partner_id]

    def participants(self, exposed: Order) -> list[BookOrder]:
        """The live contra and responses, oldest first. They outlast the exposed order until cancelled."""
        return sorted(self._participants.get(exposed.id, ()), key=time_priority)


class OrderIndex:
    """Files each order by its `Place`. A book or a class exists here only while it has orders."""

    __slots__ = (
        "_last_priority",
        "_market",
        "active_auctions",
        "book_orders",
        "changed_books",
        "classes",
        "closing",
        "expiries",
        "par",
    )

    def __init__(self, market: Market) -> None:
        self._market = market
        self._last_priority = 0
        self.book_orders: dict[Order, BookOrder] = {}
        self.classes: dict[str, ClassBooks] = {}
        self.changed_books: set[OrderBook] = set()
        self.expiries = DueTimes()
        self.closing = DueTimes()  # at-the-close orders that have yet to enter
        self.active_auctions = ActiveAuctions()
        self.par: set[BookOrder] = set()  # orders that wait at a PAR workstation

    def assign_priority(self, order: Order) -> None:
        """Give the order a time priority behind every other's."""
        self._last_priority += 1
        order.set_priority(self._last_priority)

    def add(self, order: Order) -> BookOrder:
        """Index an order by its instrument, place and expiry. This does not put it on a ladder."""
        terms = order.terms
        if terms.legs is None:
            assert terms.series is not None
            book_order = BookOrder(order, self._book(order.class_name, terms.series), 1)
        else:
            strategy, strategy_sign = canonical(terms.legs)
            book_order = BookOrder(order, self._book(order.class_name, strategy), strategy_sign)
        self._last_priority = max(self._last_priority, order.priority)
        self.book_orders[order] = book_order
        book_order.book.book_orders.add(book_order)
        self.expiries.add(order.expires_ns, book_order)
        self._enter_place(book_order)
        return book_order

    def move(self, book_order: BookOrder, place: Place) -> None:
        self._leave_place(book_order)
        book_order.order.set_place(place)
        self._enter_place(book_order)

    def remove(self, book_order: BookOrder) -> None:
        order, book = book_order.order, book_order.book
        self._leave_place(book_order)
        self.expiries.remove(order.expires_ns, book_order)
        del self.book_orders[order]
        book.book_orders.remove(book_order)
        if not book.book_orders:
            self._drop_book(book)

    def _enter_place(self, book_order: BookOrder) -> None:
        place = book_order.order.place
        if place is Place.BOOK:
            return
        if place is Place.CLOSE:
            self.closing.add(closing_entry_ns(book_order.order), book_order)
        elif place is Place.STOP:
            book_order.book.stops.add(book_order)
        elif place is Place.PAR:
            self.par.add(book_order)
        else:
            self.active_auctions.add(book_order)

    def _leave_place(self, book_order: BookOrder) -> None:
        place = book_order.order.place
        if place is Place.BOOK:
            book_order.book.remove_from_ladder(book_order)
        elif place is Place.CLOSE:
            self.closing.remove(closing_entry_ns(book_order.order), book_order)
        elif place is Place.STOP:
            book_order.book.stops.remove(book_order)
        elif place is Place.PAR:
            self.par.remove(book_order)
        else:
            self.active_auctions.remove(book_order)

    def _book(self, class_name: str, instrument: Series | Strategy) -> OrderBook:
        class_books = self.classes.get(class_name)
        if class_books is None:
            class_books = self.classes[class_name] = ClassBooks(
                self._market.option_class(class_name), self.changed_books, self._market.search_budget
            )
        book = class_books.books.get(instrument)
        if book is None:
            book = class_books.books[instrument] = OrderBook(instrument, class_books)
            if isinstance(instrument, Strategy):
                for series in instrument.series:
                    class_books.spreads_on.setdefault(series, set()).add(book)
        return book

    def _drop_book(self, book: OrderBook) -> None:
        class_books, instrument = book.class_books, book.instrument
        del class_books.books[instrument]
        if isinstance(instrument, Strategy):
            for series in instrument.series:
                class_books.spreads_on[series].remove(book)
                if not class_books.spreads_on[series]:
                    del class_books.spreads_on[series]
        if not class_books.books:
            del self.classes[class_books.option_class.name]
