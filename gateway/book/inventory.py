"""Every live order, and the indexes that find it."""

from gateway.book.exposures import Exposures
from gateway.book.lifetime import closing_entry_ns
from gateway.book.order_book import ClassBooks, OrderBook
from gateway.book.schedule import Schedule
from gateway.book.ticket import Ticket
from gateway.market.market import Market
from gateway.model.canonical import canonical
from gateway.model.lifecycle import Place
from gateway.model.order import Order
from gateway.model.series import Series
from gateway.model.strategy import Strategy


class Inventory:
    """A book or a class is here only while it has orders."""

    __slots__ = (
        "_last_stamp",
        "_market",
        "classes",
        "closing",
        "expiries",
        "exposures",
        "par",
        "tickets",
        "unsettled",
    )

    def __init__(self, market: Market) -> None:
        self._market = market
        self._last_stamp = 0
        self.tickets: dict[Order, Ticket] = {}
        self.classes: dict[str, ClassBooks] = {}
        self.unsettled: set[OrderBook] = set()
        self.expiries = Schedule()
        self.closing = Schedule()  # at-the-close orders that have yet to enter
        self.exposures = Exposures()
        self.par: set[Ticket] = set()  # those that wait at a workstation

    def stamp(self, order: Order) -> None:
        """Give the order a time behind every other's."""
        self._last_stamp += 1
        order.stamp = self._last_stamp

    def add(self, order: Order) -> Ticket:
        """Index an order by its stamp, place and expiry, without showing it."""
        terms = order.terms
        if terms.legs is None:
            assert terms.series is not None
            ticket = Ticket(order, self._book(order.class_name, terms.series), 1)
        else:
            strategy, frame = canonical(terms.legs)
            ticket = Ticket(order, self._book(order.class_name, strategy), frame)
        self._last_stamp = max(self._last_stamp, order.stamp)
        self.tickets[order] = ticket
        ticket.book.tickets.add(ticket)
        self.expiries.add(order.expires_ns, ticket)
        self._enter_place(ticket)
        return ticket

    def move(self, ticket: Ticket, place: Place) -> None:
        self._leave_place(ticket)
        ticket.order.place = place
        self._enter_place(ticket)

    def remove(self, ticket: Ticket) -> None:
        order, book = ticket.order, ticket.book
        self._leave_place(ticket)
        self.expiries.remove(order.expires_ns, ticket)
        del self.tickets[order]
        book.tickets.remove(ticket)
        if not book.tickets:
            self._drop_book(book)

    def _enter_place(self, ticket: Ticket) -> None:
        place = ticket.order.place
        if place is Place.BOOK:
            return
        if place is Place.CLOSE:
            self.closing.add(closing_entry_ns(ticket.order), ticket)
        elif place is Place.STOP:
            ticket.book.stops.add(ticket)
        elif place is Place.PAR:
            self.par.add(ticket)
        else:
            self.exposures.add(ticket)

    def _leave_place(self, ticket: Ticket) -> None:
        place = ticket.order.place
        if place is Place.BOOK:
            ticket.book.hide(ticket)
        elif place is Place.CLOSE:
            self.closing.remove(closing_entry_ns(ticket.order), ticket)
        elif place is Place.STOP:
            ticket.book.stops.remove(ticket)
        elif place is Place.PAR:
            self.par.remove(ticket)
        else:
            self.exposures.remove(ticket)

    def _book(self, class_name: str, instrument: Series | Strategy) -> OrderBook:
        owner = self.classes.get(class_name)
        if owner is None:
            owner = self.classes[class_name] = ClassBooks(
                self._market.option_class(class_name), self.unsettled, self._market.effort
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
