"""The embedded venue: the `Book` that matches orders in this process, on the market clock."""

from gateway.book.admission import check_admission
from gateway.book.inventory import Inventory
from gateway.book.lifetime import closing_entry_ns, expiry_cause, expiry_ns
from gateway.book.matching import enter
from gateway.book.outcomes import Outcomes
from gateway.book.priority import keeps_priority
from gateway.book.protocol import BookEvents
from gateway.book.rotation import follow_session
from gateway.book.ticket import Ticket, by_time
from gateway.market.market import Market
from gateway.model.commands import Change
from gateway.model.lifecycle import Place
from gateway.model.order import Order
from gateway.model.terms import Terms, TimeInForce


class EmbeddedBook:
    """Takes only what the entry rules have passed, and answers before each call returns."""

    __slots__ = ("_events", "_market", "_outcomes", "inventory")

    def __init__(self, market: Market, events: BookEvents) -> None:
        self._market = market
        self._events = events
        self.inventory = Inventory(market)
        self._outcomes = Outcomes(self.inventory, events)

    def submit(self, order: Order) -> None:
        order.expires_ns = expiry_ns(self._market, self._market.option_class(order.class_name), order.terms)
        order.place = self._first_place(order)
        self.inventory.stamp(order)
        ticket = self.inventory.add(order)
        refusal = check_admission(ticket, order.terms)
        if refusal is not None:
            order.reject()
            self.inventory.remove(ticket)
            self._events.rejected(order, refusal)
            return
        order.accept()
        self._events.accepted(order)
        enter(ticket, self._outcomes)

    def change(self, order: Order, change: Change) -> None:
        ticket = self.inventory.tickets[order]
        terms = change.terms
        if terms is not None and order.leaves_after(terms) > 0:
            self._replace(ticket, change, terms)
            return
        order.cancel()
        self.inventory.remove(ticket)
        self._events.changed(order, change)

    def restore(self, orders: list[Order], remembered: dict[str, int]) -> None:
        for ticket in sorted([self.inventory.add(order) for order in orders], key=by_time):
            if ticket.can_rest and ticket.book.is_awake(ticket):
                ticket.book.show(ticket)

    def next_due_ns(self) -> int:
        return min(self.inventory.expiries.next_ns, self.inventory.closing.next_ns)

    def advance(self) -> None:
        # Expiry goes first: an order does not trade in an opening at the instant its time ends.
        self._expire()
        for _, owner in sorted(self.inventory.classes.items()):
            follow_session(owner, self._outcomes, self._events)
        self._enter_closing_orders()

    def _first_place(self, order: Order) -> Place:
        terms = order.terms
        if terms.instructions is not None and terms.instructions.direct_to_par:
            return Place.PAR
        if terms.time_in_force is TimeInForce.AT_THE_CLOSE and self._market.now_ns < closing_entry_ns(order):
            return Place.CLOSE
        return Place.BOOK

    def _replace(self, ticket: Ticket, change: Change, terms: Terms) -> None:
        order = ticket.order
        refusal = check_admission(ticket, terms)
        if refusal is not None:
            self._events.change_refused(order, change, refusal)
        elif keeps_priority(order.terms, terms):
            order.replace(terms)
            ticket.book.show_leaves(ticket)
            self._events.changed(order, change)
        else:
            ticket.book.hide(ticket)
            order.replace(terms)
            ticket.read_price()
            self.inventory.stamp(order)
            self._events.changed(order, change)
            enter(ticket, self._outcomes)

    def _expire(self) -> None:
        expiries = self.inventory.expiries
        while expiries.next_ns <= self._market.now_ns:
            for ticket in expiries.next_tickets():
                self._outcomes.cancel(ticket, expiry_cause(self._market, ticket.order))

    def _enter_closing_orders(self) -> None:
        closing = self.inventory.closing
        while closing.next_ns <= self._market.now_ns:
            for ticket in closing.next_tickets():
                self.inventory.move(ticket, Place.BOOK)
                self.inventory.stamp(ticket.order)
                self._events.moved(ticket.order)
                enter(ticket, self._outcomes)
