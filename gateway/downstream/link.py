"""Requests to one venue: sending them, and chasing those that it leaves unanswered."""

from typing import Final

from gateway.downstream.listener import Listener
from gateway.downstream.names import request_name
from gateway.downstream.request_text import cross_text, order_text, reference_text, replace_text
from gateway.downstream.rows import LinkRow
from gateway.model.lifecycle import Status
from gateway.model.order import Order
from gateway.model.route import Route
from gateway.model.times import MILLISECOND, SECOND
from sessions.session import Session

# The two keep a reconciliation of many orders from flooding the link.
_CHASE_INTERVAL_NS: Final = 100 * MILLISECOND
_CHASED_AT_ONCE: Final = 500
_FIRST_RETRY_NS: Final = SECOND
_LONGEST_WAIT_NS: Final = 60 * SECOND


class Wait:
    """An order of which something is still to be heard or sent."""

    __slots__ = ("asked_after", "asks", "due_ns", "in_doubt", "refusals")

    def __init__(self) -> None:
        self.due_ns = 0  # wall time
        self.asks = 0
        self.refusals = 0  # of a cancel that the gateway owes
        self.in_doubt = False  # only its status will do
        self.asked_after = -1  # the latest request that a status request has followed


class VenueLink:
    def __init__(
        self, name: str, session: Session, row: LinkRow, listener: Listener, answer_timeout_ns: int
    ) -> None:
        self.name = name
        self.session = session
        self.row = row
        self.is_up = False  # logged on, with no gap either way
        self.waits: dict[Order, Wait] = {}
        self.wall_ns = 0
        self._listener = listener
        self._timeout_ns = answer_timeout_ns
        self._next_chase_ns = 0

    def send_order(self, order: Order) -> None:
        order.route = Route(self.name)
        body = f"11={self._name(order, 0)}\x01{order_text(order.terms)}"
        self._send("D" if order.terms.legs is None else "AB", order, body)
        self.expect(order)

    def send_cross(self, agency: Order, contra: Order) -> None:
        body = cross_text(agency.terms, self._name(agency, 0), contra.terms, self._name(contra, 0))
        self._send("s" if agency.terms.legs is None else "As", agency, body)
        for order in (agency, contra):
            order.route = Route(self.name)
            self.expect(order)

    def send_change(self, order: Order) -> None:
        """Send the order's oldest change, unless it is on its way. With the link down it waits."""
        route = route_of(order)
        if order.changes is None or route.in_flight:
            return
        self.expect(order)
        if not self.is_up:
            return
        terms = order.changes[0].terms
        if terms is None:
            self.send_cancel(order)
        else:
            self._send("G", order, self._next_names(order) + replace_text(order.terms, terms))
        route.in_flight = route.last_request
        self._listener.moved(order)

    def send_cancel(self, order: Order) -> None:
        terms = order.terms
        self._send("F", order, f"{self._next_names(order)}{reference_text(terms)}38={terms.quantity}\x01")

    def expect(self, order: Order) -> Wait:
        wait = self._wait(order)
        wait.asks = 0
        if not wait.in_doubt:
            wait.due_ns = self.wall_ns + self._timeout_ns
        return wait

    def doubt(self, order: Order, afresh: bool = False) -> None:
        """Ask for its status soon. Doubting again hurries nothing, or a puzzling answer would loop."""
        wait = self._wait(order)
        if afresh or not wait.in_doubt:
            wait.due_ns = 0
        wait.in_doubt = True

    def retry_later(self, order: Order) -> None:
        wait = self._wait(order)
        wait.due_ns = self.wall_ns + _backed_off(_FIRST_RETRY_NS, wait.refusals)
        wait.refusals += 1

    def send_waiting(self) -> None:
        for order in list(self.waits):
            self.send_change(order)

    def review(self, order: Order) -> None:
        """Stop waiting, if nothing more is to be heard."""
        wait = self.waits.get(order)
        if wait is not None and not (order.is_live and (wait.in_doubt or is_unsettled(order))):
            del self.waits[order]

    def chase(self) -> None:
        if not self.is_up or 0 < self._next_chase_ns - self.wall_ns <= _CHASE_INTERVAL_NS:
            return
        self._next_chase_ns = self.wall_ns + _CHASE_INTERVAL_NS
        due = [order for order, wait in self.waits.items() if wait.due_ns <= self.wall_ns]
        for order in due[:_CHASED_AT_ONCE]:
            wait = self.waits[order]
            if wait.in_doubt or route_of(order).in_flight or order.status is Status.PENDING_NEW:
                self._ask_status(order, wait)
            self.send_change(order)

    def _ask_status(self, order: Order, wait: Wait) -> None:
        """A replace is asked after by its own name, which the venue knows only if it took it."""
        route = route_of(order)
        replacing = route.in_flight and order.changes is not None and order.changes[0].terms is not None
        name = self._name(order, route.in_flight if replacing else route.known_as)
        self.session.send("H", f"11={name}\x01{reference_text(order.terms)}", _header(order))
        wait.asked_after = route.last_request
        wait.due_ns = self.wall_ns + _backed_off(self._timeout_ns, wait.asks)
        wait.asks += 1

    def _wait(self, order: Order) -> Wait:
        wait = self.waits.get(order)
        if wait is None:
            wait = self.waits[order] = Wait()
        return wait

    def _next_names(self, order: Order) -> str:
        route = route_of(order)
        route.last_request += 1
        venue_id = f"37={route.venue_order_id}\x01" if route.venue_order_id else ""
        return (
            f"11={self._name(order, route.last_request)}\x01"
            f"41={self._name(order, route.known_as)}\x01{venue_id}"
        )

    def _name(self, order: Order, request: int) -> str:
        return request_name(self.row.prefix, order.id, request)

    def _send(self, msg_type: str, order: Order, body: str) -> None:
        self.session.send(msg_type, f"{body}60={self._listener.time_text()}\x01", _header(order))


def route_of(order: Order) -> Route:
    assert order.route is not None
    return order.route


def is_unsettled(order: Order) -> bool:
    return order.status is Status.PENDING_NEW or order.changes is not None


def _header(order: Order) -> str:
    return f"115={order.terms.efid}\x01"


def _backed_off(first_ns: int, tries: int) -> int:
    return min(first_ns << min(tries, 10), _LONGEST_WAIT_NS)
