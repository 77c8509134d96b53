"""Take a client's requests through the rules to the book."""

from typing import Final

from gateway.book.protocol import Book
from gateway.market.market import Market
from gateway.model import reasons
from gateway.model.client import Client
from gateway.model.commands import Change, Request
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.orders.outcomes import Outcomes, too_late
from gateway.orders.registry import Registry
from gateway.rules.entry import Entry
from gateway.rules.rulebook import check_cancel, check_cross, check_entry
from gateway.rules.wording import quoted

_SUPERSEDED: Final = Refusal(reasons.USER, "a later bid or offer took its place")


class OrderManager:
    def __init__(self, market: Market, registry: Registry, outcomes: Outcomes, book: Book) -> None:
        self.market = market
        self._registry = registry
        self._outcomes = outcomes
        self._book = book

    def submit(self, client: Client, request: Request) -> None:
        entry = Entry(self.market, client, request)
        refusal = check_entry(entry)
        order = _new_order(entry)
        if refusal is None:
            self._registry.add(client, order)
            self._book.submit(order)
        else:
            order.reject()
            self._outcomes.refuse_order(order, refusal)

    def cross(self, client: Client, agency: Request, contra: Request) -> None:
        entries = Entry(self.market, client, agency), Entry(self.market, client, contra)
        refusal = check_cross(*entries)
        halves = [_new_order(entry) for entry in entries]
        for order in halves:
            if refusal is None:
                self._registry.add(client, order)
            else:
                order.reject()
                self._outcomes.refuse_order(order, refusal)
        if refusal is None:
            self._book.cross(*halves)

    def cancel(self, client: Client, order: Order, cl_ord_id: str) -> None:
        refusal = check_cancel(self.market, order) if order.is_live else too_late(order)
        self._change(client, order, Change(cl_ord_id), refusal)

    def replace(self, client: Client, order: Order, request: Request) -> None:
        refusal = (
            check_entry(Entry(self.market, client, request, order)) if order.is_live else too_late(order)
        )
        self._change(client, order, Change(request.cl_ord_id, request.terms), refusal)

    def withdraw(self, order: Order, cause: Refusal) -> None:
        """Cancel an order that its client did not ask to cancel."""
        if order.is_live and not any(change.cause is not None for change in order.changes or ()):
            self._enqueue(order, Change("", None, cause))

    def withdraw_for_client(self, orders: list[Order], cause: Refusal) -> Refusal | None:
        """Cancel many at one request, as far as the rules allow. Returns the last refusal, if any."""
        last_refusal = None
        for order in orders:
            refusal = check_cancel(self.market, order)
            if refusal is None:
                self.withdraw(order, cause)
            else:
                self._outcomes.count_refusal(order.client, order.cl_ord_id, order.class_name, refusal)
                last_refusal = refusal
        return last_refusal

    def settle(self) -> None:
        """Send on the changes that waited for an answer from the book. Called between the book's events."""
        unblocked = self._outcomes.unblocked
        while unblocked:
            order = unblocked.pop(0)
            if order.changes is not None:
                self._book.change(order, order.changes[0])
        superseded = self._outcomes.superseded
        while superseded:
            self.withdraw(superseded.pop(0), _SUPERSEDED)

    def _change(self, client: Client, order: Order, change: Change, refusal: Refusal | None) -> None:
        if refusal is not None:
            is_replace = change.terms is not None
            self._outcomes.refuse_change(
                client.name, order, change.cl_ord_id, order.cl_ord_id, is_replace, refusal
            )
            return
        if change.terms is not None:
            client.orders[change.cl_ord_id] = order
        self._enqueue(order, change)

    def _enqueue(self, order: Order, change: Change) -> None:
        self._registry.touch(order)
        if order.changes is None:
            order.changes = [change]
            self._book.change(order, change)
        else:
            order.changes.append(change)


def _new_order(entry: Entry) -> Order:
    option_class = entry.option_class
    class_name = "" if option_class is None else option_class.name
    order = Order(0, entry.client.name, entry.request.cl_ord_id, class_name, entry.terms)
    order.entered_on = entry.market.phase.trade_date
    return order


def unknown_order(cl_ord_id: str) -> Refusal:
    return Refusal(reasons.UNKNOWN_ORDER, f"no live order has ClOrdID {quoted(cl_ord_id)}")
