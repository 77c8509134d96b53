"""Every live order, and the indexes that find it."""

from gateway.book.state.book_order import Ticket, by_time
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

    __slots__ = ("_tickets", "_times")

    def __init__(self) -> None:
        self._tickets: dict[int, set[Ticket]] = {}
        self._times = SortedInts()

    @property
    def next_ns(self) -> int:
        lowest = self._times.lowest
        return NEVER if lowest is None else lowest

    def add(self, due_ns: int, ticket: Ticket) -> None:
        tickets = self._tickets.get(due_ns)
        if tickets is None:
            tickets = self._tickets[due_ns] = set()
            self._times.add(due_ns)
        tickets.add(ticket)

    def remove(self, due_ns: int, ticket: Ticket) -> None:
        tickets = self._tickets[due_ns]
        tickets.remove(ticket)
        if not tickets:
            del self._tickets[due_ns]
            self._times.remove(due_ns)

    def next_tickets(self) -> list[Ticket]:
        """Those due at `next_ns`, oldest first. They stay until they are removed."""
        return sorted(self._tickets[self.next_ns], key=by_time)


# The auctions in progress, as an index of the orders that take part in them.


def auction_id(order: Order) -> str:
    """Of the order's latest auction. Each of an order's auctions ends later than the one before."""
    return f"{order.id}-{order.auction_ends_ns:X}"


class Exposures:
    __slots__ = ("_followers", "by_auction_id", "by_order_id", "ends")

    def __init__(self) -> None:
        self.by_order_id: dict[int, Ticket] = {}
        self.by_auction_id: dict[str, Ticket] = {}
        self.ends = Schedule()
        self._followers: dict[int, set[Ticket]] = {}

    def add(self, ticket: Ticket) -> None:
        order = ticket.order
        if order.place is Place.AUCTION:
            self.by_order_id[order.id] = self.by_auction_id[auction_id(order)] = ticket
            self.ends.add(order.auction_ends_ns, ticket)
        else:
            self._followers.setdefault(order.partner_id, set()).add(ticket)

    def remove(self, ticket: Ticket) -> None:
        order = ticket.order
        if order.place is Place.AUCTION:
            del self.by_order_id[order.id], self.by_auction_id[auction_id(order)]
            self.ends.remove(order.auction_ends_ns, ticket)
        else:
            followers = self._followers[order.partner_id]
            followers.remove(ticket)
            if not followers:
                del self._followers[order.partner_id]

    def followers(self, exposed: Order) -> list[Ticket]:
        """The live contra and responses, oldest first. They outlast the exposed order until cancelled."""
        return sorted(self._followers.get(exposed.id, ()), key=by_time)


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
