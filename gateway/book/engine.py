"""The embedded venue: the `Book` that matches orders in this process, on the market clock."""

from gateway.book import par
from gateway.book.auctions import Auctions, check_cross, check_response, starts_coa
from gateway.book.matching import resting
from gateway.book.matching.admission import apply_replace, check_admission
from gateway.book.matching.continuous import enter, settle, takes_on_arrival
from gateway.book.matching.executor import Outcomes
from gateway.book.opening import follow_session
from gateway.book.protocol import BookEvents
from gateway.book.state.book_order import Ticket, by_time
from gateway.book.state.lifetime import closing_entry_ns, expiry_cause, expiry_ns
from gateway.book.state.order_index import Inventory
from gateway.book.state.triggers import is_stop
from gateway.market.market import Market
from gateway.model.fill import Liquidity
from gateway.model.lifecycle import Place
from gateway.model.order import Order
from gateway.model.reasons import IN_AUCTION, Refusal
from gateway.model.requests import Change
from gateway.model.terms import Terms, TimeInForce


class EmbeddedBook:
    """Takes only what the entry rules have passed, and answers before each call returns."""

    __slots__ = ("_auctions", "_events", "_market", "_outcomes", "inventory")

    def __init__(self, market: Market, events: BookEvents) -> None:
        self._market = market
        self._events = events
        self.inventory = Inventory(market)
        self._outcomes = Outcomes(self.inventory, events)
        self._auctions = Auctions(market, self._outcomes)

    def submit(self, order: Order) -> None:
        instructions = order.terms.instructions
        if instructions is not None and instructions.auction_id:
            exposed = self.inventory.exposures.by_auction_id.get(instructions.auction_id)
            order.partner_id = 0 if exposed is None else exposed.order.id
            ticket = self._add(order, Place.RESPONSE)
        else:
            ticket = self._add(order, None)
        refusal = self._check(ticket, order.terms)
        if refusal is not None:
            self._reject(ticket, refusal)
        else:
            if takes_on_arrival(ticket):
                order.entry_liquidity = Liquidity.REMOVED
            self._accept(order)
            if ticket.book.strategy is not None and starts_coa(ticket, self._market):
                self._auctions.start(ticket, None)
            else:
                enter(ticket, self._outcomes)
        settle(self._outcomes)

    def cross(self, agency: Order, *contras: Order) -> None:
        """The contras differ only in size and in whose they are, so the first speaks for them all."""
        tickets = [self._add(agency, Place.BOOK)]
        for contra in contras:
            contra.partner_id = agency.id
            tickets.append(self._add(contra, Place.CONTRA))
        agency.entry_liquidity = Liquidity.REMOVED
        refusal = check_cross(tickets[0], tickets[1])
        for ticket in tickets:
            if refusal is None:
                self._accept(ticket.order)
            else:
                self._reject(ticket, refusal)
        if refusal is None:
            self._auctions.start(tickets[0], tickets[1])

    def change(self, order: Order, change: Change) -> None:
        ticket = self.inventory.tickets[order]
        terms = change.terms
        is_exposed = order.place is Place.AUCTION or order.place is Place.CONTRA
        if is_exposed and change.cause is None:
            self._events.change_refused(order, change, Refusal(IN_AUCTION, "the order is in an auction"))
        elif terms is None or order.leaves_after(terms) <= 0:
            order.cancel()
            self.inventory.remove(ticket)
            self._events.changed(order, change)
            if is_exposed:
                self._auctions.follow_cancel(order)
        elif (refusal := self._check(ticket, terms)) is not None:
            self._events.change_refused(order, change, refusal)
        else:
            apply_replace(ticket, change, terms, self._outcomes)
        settle(self._outcomes)

    def check_queued(self, order: Order, change: Change) -> Refusal | None:
        return None

    def restore(self, orders: list[Order], remembered: dict[str, int]) -> None:
        self._outcomes.restore(remembered)
        for ticket in sorted([self.inventory.add(order) for order in orders], key=by_time):
            resting.restore(ticket)

    def next_due_ns(self) -> int:
        inventory = self.inventory
        next_ns = min(inventory.expiries.next_ns, inventory.closing.next_ns)  # only min of two is compiled
        return min(next_ns, inventory.exposures.ends.next_ns)

    def advance(self) -> None:
        # Expiry goes first: an order does not trade in an opening at the instant its time ends.
        self._expire()
        self._follow_sessions()
        settle(self._outcomes)
        self._auctions.conclude_due()
        self._enter_closing_orders()
        settle(self._outcomes)

    def par_orders(self) -> list[Order]:
        """The live orders sent to PAR, those now in a COA included, by order id."""
        tickets = [*self.inventory.par, *self.inventory.exposures.by_order_id.values()]
        return sorted([ticket.order for ticket in tickets if par.is_for_par(ticket.order)], key=_order_id)

    def par_fill(self, order: Order, quantity: int, price: int) -> Refusal | None:
        refusal = par.check_at_par(order) or par.fill(
            self.inventory.tickets[order], quantity, price, self._outcomes
        )
        settle(self._outcomes)
        return refusal

    def par_cancel(self, order: Order) -> Refusal | None:
        refusal = par.check_at_par(order)
        if refusal is None:
            par.cancel(self.inventory.tickets[order], self._outcomes)
        return refusal

    def par_auction(self, order: Order) -> Refusal | None:
        return par.check_at_par(order) or par.auction(self.inventory.tickets[order], self._auctions)

    def _add(self, order: Order, place: Place | None) -> Ticket:
        order.expires_ns = expiry_ns(self._market, self._market.option_class(order.class_name), order.terms)
        order.place = self._first_place(order) if place is None else place
        self.inventory.stamp(order)
        return self.inventory.add(order)

    def _first_place(self, order: Order) -> Place:
        terms = order.terms
        if terms.instructions is not None and terms.instructions.direct_to_par:
            return Place.PAR
        if terms.time_in_force is TimeInForce.AT_THE_CLOSE and self._market.now_ns < closing_entry_ns(order):
            return Place.CLOSE
        return Place.STOP if is_stop(terms) else Place.BOOK

    def _check(self, ticket: Ticket, terms: Terms) -> Refusal | None:
        if ticket.order.place is Place.RESPONSE:
            return check_response(ticket, terms, self.inventory.exposures)
        return check_admission(ticket, terms)

    def _accept(self, order: Order) -> None:
        order.accept()
        self._events.accepted(order)

    def _reject(self, ticket: Ticket, refusal: Refusal) -> None:
        ticket.order.reject()
        self.inventory.remove(ticket)
        self._events.rejected(ticket.order, refusal)

    def _expire(self) -> None:
        expiries = self.inventory.expiries
        while expiries.next_ns <= self._market.now_ns:
            for ticket in expiries.next_tickets():
                if ticket.order.is_live:
                    self._outcomes.cancel(ticket, expiry_cause(self._market, ticket.order))
                    self._auctions.follow_cancel(ticket.order)

    def _follow_sessions(self) -> None:
        changed = False
        for _, owner in sorted(self.inventory.classes.items()):
            changed = changed or owner.session is not owner.option_class.trading
            follow_session(owner, self._outcomes, self._events)
        if changed:
            self._auctions.follow_sessions()

    def _enter_closing_orders(self) -> None:
        closing = self.inventory.closing
        while closing.next_ns <= self._market.now_ns:
            for ticket in closing.next_tickets():
                self.inventory.move(ticket, Place.BOOK)
                self.inventory.stamp(ticket.order)
                self._events.moved(ticket.order)
                enter(ticket, self._outcomes)


def _order_id(order: Order) -> int:
    return order.id
