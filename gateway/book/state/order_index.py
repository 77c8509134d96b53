"""Every live order, and the indexes that find it."""

from gateway.book.state.book_order import BookOrder, by_time
from gateway.book.state.ladder import SortedInts
from gateway.book.state.lifetime import closing_entry_ns
from gateway.book.state.order_book import ClassBooks, OrderBook
from gateway.market.market import Market
from gateway.model.canonical import canonical
from gateway.model.lifecycle import Place
from gateway.model.order import Order
from gateway.model.series import Series
from gateway.model.strategy import Strategy
from gateway.model.times import NEVER

# Tickets that wait for a time.


class Schedule:
    """Unlike a heap, it forgets a ticket as soon as the order ends."""

    __slots__ = ("_book_orders", "_times")

    def __init__(self) -> None:
        self._book_orders: dict[int, set[BookOrder]] = {}
        self._times = SortedInts()

    @property
    def next_ns(self) -> int:
        lowest = self._times.lowest
        return NEVER if lowest is None else lowest

    def add(self, due_ns: int, book_order: BookOrder) -> None:
        book_orders = self._book_orders.get(due_ns)
        if book_orders is None:
            book_orders = self._book_orders[due_ns] = set()
            self._times.add(due_ns)
        book_orders.add(book_order)

    def remove(self, due_ns: int, book_order: BookOrder) -> None:
        book_orders = self._book_orders[due_ns]
        book_orders.remove(book_order)
        if not book_orders:
            del self._book_orders[due_ns]
            self._times.remove(due_ns)

    def next_book_orders(self) -> list[BookOrder]:
        """Those due at `next_ns`, oldest first. They stay until they are removed."""
        return sorted(self._book_orders[self.next_ns], key=by_time)


# The auctions in progress, as an index of the orders that take part in them.


def auction_id(order: Order) -> str:
    """Of the order's latest auction. Each of an order's auctions ends later than the one before."""
    return f"{order.id}-{order.auction_ends_ns:X}"


class ActiveAuctions:
    __slots__ = ("_followers", "by_auction_id", "by_order_id", "ends")

    def __init__(self) -> None:
        self.by_order_id: dict[int, BookOrder] = {}
        self.by_auction_id: dict[str, BookOrder] = {}
        self.ends = Schedule()
        self._followers: dict[int, set[BookOrder]] = {}

    def add(self, book_order: BookOrder) -> None:
        order = book_order.order
        if order.place is Place.AUCTION:
            self.by_order_id[order.id] = self.by_auction_id[auction_id(order)] = book_order
            self.ends.add(order.auction_ends_ns, book_order)
        else:
            self._followers.setdefault(order.partner_id, set()).add(book_order)

    def remove(self, book_order: BookOrder) -> None:
        order = book_order.order
        if order.place is Place.AUCTION:
            del self.by_order_id[order.id], self.by_auction_id[auction_id(order)]
            self.ends.remove(order.auction_ends_ns, book_order)
        else:
            followers = self._followers[order.partner_id]
            followers.remove(book_order)
            if not followers:
                del self._followers[order.partner_id]

    def followers(self, exposed: Order) -> list[BookOrder]:
        """The live contra and responses, oldest first. They outlast the exposed order until cancelled."""
        return sorted(self._followers.get(exposed.id, ()), key=by_time)


class OrderIndex:
    """A book or a class is here only while it has orders."""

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
        self.expiries = Schedule()
        self.closing = Schedule()  # at-the-close orders that have yet to enter
        self.active_auctions = ActiveAuctions()
        self.par: set[BookOrder] = set()  # those that wait at a workstation

    def assign_priority(self, order: Order) -> None:
        """Give the order a time behind every other's."""
        self._last_priority += 1
        order.set_priority(self._last_priority)

    def add(self, order: Order) -> BookOrder:
        """Index an order by its stamp, place and expiry, without showing it."""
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
            book_order.book.hide(book_order)
        elif place is Place.CLOSE:
            self.closing.remove(closing_entry_ns(book_order.order), book_order)
        elif place is Place.STOP:
            book_order.book.stops.remove(book_order)
        elif place is Place.PAR:
            self.par.remove(book_order)
        else:
            self.active_auctions.remove(book_order)

    def _book(self, class_name: str, instrument: Series | Strategy) -> OrderBook:
        owner = self.classes.get(class_name)
        if owner is None:
            owner = self.classes[class_name] = ClassBooks(
                self._market.option_class(class_name), self.changed_books, self._market.search_budget
            )
        book = owner.books.get(instrument)
        if book is None:
            book = owner.books[instrument] = OrderBook(instrument, owner)
            if isinstance(instrument, Strategy):
                for series in instrument.series:
                    owner.spreads_on.setdefault(series, set()).add(book)
        return book

    def _drop_book(self, book: OrderBook) -> None:
        owner, instrument = book.owner, book.instrument
        del owner.books[instrument]
        if isinstance(instrument, Strategy):
            for series in instrument.series:
                owner.spreads_on[series].remove(book)
                if not owner.spreads_on[series]:
                    del owner.spreads_on[series]
        if not owner.books:
            del self.classes[owner.option_class.name]
