"""The embedded venue: the `Book` that matches orders in this process, on the market clock."""

from gateway.book import par
from gateway.book.auctions import Auctions, check_cross, check_response, starts_coa
from gateway.book.matching import resting
from gateway.book.matching.admission import check_admission
from gateway.book.matching.cascade import run_cascade
from gateway.book.matching.continuous import enter, takes_on_arrival
from gateway.book.matching.executor import Executor
from gateway.book.matching.replaces import apply_replace
from gateway.book.opening import follow_session
from gateway.book.protocol import BookEvents
from gateway.book.state.book_order import BookOrder, time_priority
from gateway.book.state.lifetime import closing_entry_ns, expiry_cause, expiry_ns
from gateway.book.state.order_index import OrderIndex
from gateway.book.state.triggers import is_stop
from gateway.market.market import Market
from gateway.model.fill import Liquidity
from gateway.model.lifecycle import Place
from gateway.model.order import Order
from gateway.model.reasons import IN_AUCTION, Refusal
from gateway.model.requests import PendingRequest
from gateway.model.terms import Terms, TimeInForce


class EmbeddedBook:
    """Implements `Book`. It takes only what `gateway.rules` has passed, and answers within the call."""

    __slots__ = ("_auctions", "_events", "_executor", "_market", "order_index")

    def __init__(self, market: Market, order_index: OrderIndex, events: BookEvents) -> None:
        self._market = market
        self._events = events
        self.order_index = order_index
        self._executor = Executor(self.order_index, events)
        self._auctions = Auctions(market, self._executor)

    def submit(self, order: Order) -> None:
        instructions = order.terms.instructions
        if instructions is not None and instructions.auction_id:
            exposed = self.order_index.active_auctions.by_auction_id.get(instructions.auction_id)
            order.set_partner(0 if exposed is None else exposed.order.id)
            book_order = self._add(order, Place.RESPONSE)
        else:
            book_order = self._add(order, None)
        refusal = self._check(book_order, order.terms)
        if refusal is not None:
            self._reject(book_order, refusal)
        else:
            if takes_on_arrival(book_order):
                order.entry_liquidity = Liquidity.REMOVED
            self._accept(order)
            if book_order.book.strategy is not None and starts_coa(book_order, self._market):
                self._auctions.start(book_order, None)
            else:
                enter(book_order, self._executor)
        run_cascade(self._executor)

    def cross(self, agency: Order, *contras: Order) -> None:
        """The contras differ only in size and owner, so the first stands for them all."""
        book_orders = [self._add(agency, Place.BOOK)]
        for contra in contras:
            contra.set_partner(agency.id)
            book_orders.append(self._add(contra, Place.CONTRA))
        agency.entry_liquidity = Liquidity.REMOVED
        refusal = check_cross(book_orders[0], book_orders[1])
        for book_order in book_orders:
            if refusal is None:
                self._accept(book_order.order)
            else:
                self._reject(book_order, refusal)
        if refusal is None:
            self._auctions.start(book_orders[0], book_orders[1])

    def change(self, order: Order, change: PendingRequest) -> None:
        book_order = self.order_index.book_orders[order]
        terms = change.terms
        is_exposed = order.place is Place.AUCTION or order.place is Place.CONTRA
        if is_exposed and change.cause is None:
            self._events.change_refused(order, change, Refusal(IN_AUCTION, "the order is in an auction"))
        elif terms is None or order.leaves_after(terms) <= 0:
            order.cancel()
            self.order_index.remove(book_order)
            self._events.changed(order, change)
            if is_exposed:
                self._auctions.follow_cancel(order)
        elif (refusal := self._check(book_order, terms)) is not None:
            self._events.change_refused(order, change, refusal)
        else:
            apply_replace(book_order, change, terms, self._executor)
        run_cascade(self._executor)

    def check_queued(self, order: Order, change: PendingRequest) -> Refusal | None:
        return None

    def restore(self, orders: list[Order], remembered: dict[str, int]) -> None:
        self._executor.restore(remembered)
        for book_order in sorted([self.order_index.add(order) for order in orders], key=time_priority):
            resting.restore(book_order)

    def next_due_ns(self) -> int:
        order_index = self.order_index
        # Two calls, because mypyc has a fast `min` only for two arguments.
        next_ns = min(order_index.expiries.next_ns, order_index.closing.next_ns)
        return min(next_ns, order_index.active_auctions.ends.next_ns)

    def advance(self) -> None:
        # Expiry goes first: an order does not trade in an opening at the instant its time ends.
        self._expire()
        self._follow_sessions()
        run_cascade(self._executor)
        self._auctions.conclude_due()
        self._enter_closing_orders()
        run_cascade(self._executor)

    def par_orders(self) -> list[Order]:
        """The live orders sent to PAR, those now in a COA included, by order id."""
        book_orders = [*self.order_index.par, *self.order_index.active_auctions.by_order_id.values()]
        return sorted(
            [book_order.order for book_order in book_orders if par.is_for_par(book_order.order)],
            key=_order_id,
        )

    def par_fill(self, order: Order, quantity: int, price: int) -> Refusal | None:
        refusal = par.check_at_par(order) or par.fill(
            self.order_index.book_orders[order], quantity, price, self._executor
        )
        run_cascade(self._executor)
        return refusal

    def par_cancel(self, order: Order) -> Refusal | None:
        refusal = par.check_at_par(order)
        if refusal is None:
            par.cancel(self.order_index.book_orders[order], self._executor)
        return refusal

    def par_auction(self, order: Order) -> Refusal | None:
        return par.check_at_par(order) or par.auction(self.order_index.book_orders[order], self._auctions)

    def _add(self, order: Order, place: Place | None) -> BookOrder:
        order.set_expiry(expiry_ns(self._market, self._market.option_class(order.class_name), order.terms))
        order.set_place(self._first_place(order) if place is None else place)
        self.order_index.assign_priority(order)
        return self.order_index.add(order)

    def _first_place(self, order: Order) -> Place:
        terms = order.terms
        if terms.instructions is not None and terms.instructions.direct_to_par:
            return Place.PAR
        if terms.time_in_force is TimeInForce.AT_THE_CLOSE and self._market.now_ns < closing_entry_ns(order):
            return Place.CLOSE
        return Place.STOP if is_stop(terms) else Place.BOOK

    def _check(self, book_order: BookOrder, terms: Terms) -> Refusal | None:
        if book_order.order.place is Place.RESPONSE:
            return check_response(book_order, terms, self.order_index.active_auctions)
        return check_admission(book_order, terms)

    def _accept(self, order: Order) -> None:
        order.accept()
        self._events.accepted(order)

    def _reject(self, book_order: BookOrder, refusal: Refusal) -> None:
        book_order.order.reject()
        self.order_index.remove(book_order)
        self._events.rejected(book_order.order, refusal)

    def _expire(self) -> None:
        expiries = self.order_index.expiries
        while expiries.next_ns <= self._market.now_ns:
            for book_order in expiries.next_book_orders():
                if book_order.order.is_live:
                    self._executor.cancel(book_order, expiry_cause(self._market, book_order.order))
                    self._auctions.follow_cancel(book_order.order)

    def _follow_sessions(self) -> None:
        changed = False
        for _, class_books in sorted(self.order_index.classes.items()):
            changed = changed or class_books.session is not class_books.option_class.trading
            follow_session(class_books, self._executor)
        if changed:
            self._auctions.follow_sessions()

    def _enter_closing_orders(self) -> None:
        closing = self.order_index.closing
        while closing.next_ns <= self._market.now_ns:
            for book_order in closing.next_book_orders():
                self.order_index.move(book_order, Place.BOOK)
                self.order_index.assign_priority(book_order.order)
                enter(book_order, self._executor)


def _order_id(order: Order) -> int:
    return order.id
