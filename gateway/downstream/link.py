"""Requests to one venue: sending them, and chasing those that it leaves unanswered."""

from typing import Final

from gateway.downstream.cl_ord_ids import request_name
from gateway.downstream.listener import Listener
from gateway.downstream.requests import RequestWriter
from gateway.downstream.rows import LinkRow
from gateway.fix import fields as tags
from gateway.fix.outbound.text import field
from gateway.model.choices import is_standing
from gateway.model.lifecycle import Status
from gateway.model.order import Order
from gateway.model.route import Route
from gateway.model.times import MILLISECOND, SECOND
from sessions.protocol.session import Session

# The two keep a reconciliation of many orders from flooding the link.
_POLL_INTERVAL_NS: Final = 100 * MILLISECOND
_POLLED_AT_ONCE: Final = 500
_FIRST_RETRY_NS: Final = SECOND
_LONGEST_WAIT_NS: Final = 60 * SECOND


class Wait:
    """An order of which something is still to be heard or sent."""

    __slots__ = ("asked_after", "asks", "due_ns", "refusals", "unreconciled")

    def __init__(self) -> None:
        self.due_ns = 0  # wall time
        self.asks = 0
        self.refusals = 0  # of a cancel that the gateway owes
        self.unreconciled = False  # only its status will do
        self.asked_after = -1  # the latest request that a status request has followed


class VenueLink:
    def __init__(
        self,
        name: str,
        session: Session,
        requests: RequestWriter,
        row: LinkRow,
        listener: Listener,
        answer_timeout_ns: int,
    ) -> None:
        self.name = name
        self.session = session
        self.requests = requests
        self.asks_status = "H" in requests.dialect.request_types  # else it can only wait, and raise the alarm
        self.row = row
        self.is_up = False  # logged on, with no gap either way
        self.waits: dict[Order, Wait] = {}
        self.wall_ns = 0
        self._listener = listener
        self.timeout_ns = answer_timeout_ns
        self._next_poll_ns = 0

    def send_order(self, order: Order) -> None:
        order.route_to(self.name)
        msg_type, body = self.requests.order(order.terms)
        self._send(msg_type, order, field(tags.CL_ORD_ID, self._name(order, 0)) + body)
        self.expect(order)

    def send_cross(self, orders: list[Order]) -> None:
        """The agency order comes first."""
        msg_type, body = self.requests.cross([(self._name(order, 0), order.terms) for order in orders])
        self._send(msg_type, orders[0], body)
        for order in orders:
            order.route_to(self.name)
            self.expect(order)

    def send_change(self, order: Order) -> None:
        """Send the order's oldest change, unless it is on its way. With the link down it waits."""
        route = route_of(order)
        if order.pending is None or route.in_flight:
            return
        self.expect(order)
        if not self.is_up:
            return
        change = order.pending[0]
        if change.terms is None:
            self._send_cancel(order)
        else:
            msg_type, body = self.requests.replace(order.terms, change.terms, change.cancels_if_refused)
            self._send(msg_type, order, self._next_names(order) + body)
            order.edit_route().last_replace = route.last_request
        order.edit_route().in_flight = route.last_request

    def cancel_orphan(self, order: Order, why: str) -> None:
        """Its client was told that it is over, so we cancel it at the venue until it is."""
        route = order.edit_route()
        name = self._name(order, route.known_as)
        self._listener.on_anomaly(self.name, "revived", name, f"{why}, so it is cancelled")
        route.orphaned, route.written_off = True, False
        self._send_cancel(order)
        self._wait(order).unreconciled = False
        self.expect(order)

    def release_orphan(self, order: Order) -> None:
        order.edit_route().orphaned = False

    def expect(self, order: Order) -> Wait:
        wait = self._wait(order)
        wait.asks = 0
        if not wait.unreconciled:
            wait.due_ns = self.wall_ns + self.timeout_ns
        return wait

    def mark_unreconciled(self, order: Order, afresh: bool = False) -> None:
        """Ask for its status soon. Doubting again hurries nothing, or a puzzling answer would loop."""
        wait = self._wait(order)
        if afresh or not wait.unreconciled:
            wait.due_ns = 0
        wait.unreconciled = True

    def mark_after_reset(self, order: Order) -> None:
        """Its reports may be lost. A venue without status requests restates GTC and GTD orders itself."""
        if route_of(order).orphaned:
            self._wait(order).due_ns = 0  # its cancel may be lost
        elif order.is_live and (self.asks_status or not is_standing(order.terms.time_in_force)):
            self.mark_unreconciled(order, afresh=True)

    def mark_reconciled(self, order: Order) -> None:
        if (wait := self.waits.get(order)) is not None:
            wait.unreconciled = False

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
        if wait is None or route_of(order).orphaned:
            return
        if not (order.is_live and (wait.unreconciled or awaits_answer(order))):
            del self.waits[order]

    def poll_status(self) -> list[Order]:
        """Returns the orders that are overdue and cannot be asked after."""
        if not self.is_up or 0 < self._next_poll_ns - self.wall_ns <= _POLL_INTERVAL_NS:
            return []
        self._next_poll_ns = self.wall_ns + _POLL_INTERVAL_NS
        due = [order for order, wait in self.waits.items() if wait.due_ns <= self.wall_ns]
        for order in due[:_POLLED_AT_ONCE]:
            wait, route = self.waits[order], route_of(order)
            if route.orphaned:
                self._send_cancel(order)
                self._back_off(wait)
            elif wait.unreconciled or route.in_flight or order.status is Status.PENDING_NEW:
                if self.asks_status:
                    self._ask_status(order, wait)
                else:
                    self._raise_alarm(order, wait)
            self.send_change(order)
        return [] if self.asks_status else [order for order, wait in self.waits.items() if wait.asks]

    def _ask_status(self, order: Order, wait: Wait) -> None:
        """A replace is asked after by its own name, which the venue knows only if it took it."""
        route = route_of(order)
        replacing = route.in_flight and order.pending is not None and order.pending[0].terms is not None
        name = self._name(order, route.in_flight if replacing else route.known_as)
        body = field(tags.CL_ORD_ID, name) + self.requests.reference(order.terms)
        self.session.send("H", body, self._header(order))
        wait.asked_after = route.last_request
        self._back_off(wait)

    def _raise_alarm(self, order: Order, wait: Wait) -> None:
        """A resend has brought all that the venue will say. Only a cancel does no harm if it goes twice."""
        route = route_of(order)
        if wait.asks == 0:
            name = self._name(order, route.in_flight or route.known_as)
            detail = "the order's state is unknown, and this book takes no status requests"
            self._listener.on_anomaly(self.name, "unanswered", name, detail)
        if route.in_flight and order.pending is not None and order.pending[0].terms is None:
            self._send_cancel(order)
            order.edit_route().in_flight = route.last_request
        wait.unreconciled = False
        self._back_off(wait)
        self.review(order)

    def _back_off(self, wait: Wait) -> None:
        wait.due_ns = self.wall_ns + _backed_off(self.timeout_ns, wait.asks)
        wait.asks += 1

    def _wait(self, order: Order) -> Wait:
        wait = self.waits.get(order)
        if wait is None:
            wait = self.waits[order] = Wait()
        return wait

    def _send_cancel(self, order: Order) -> None:
        self._send("F", order, self._next_names(order) + self.requests.cancel(order.terms))

    def _next_names(self, order: Order) -> str:
        route = order.edit_route()
        route.last_request += 1
        known_as = "" if route.name_in_doubt and route.venue_order_id else self._name(order, route.known_as)
        return (
            f"{tags.CL_ORD_ID}={self._name(order, route.last_request)}\x01"
            f"{field(tags.ORIG_CL_ORD_ID, known_as)}{field(tags.ORDER_ID, route.venue_order_id)}"
        )

    def _name(self, order: Order, request: int) -> str:
        return request_name(self.row.prefix, order.id, request)

    def _send(self, msg_type: str, order: Order, body: str) -> None:
        self.session.send(
            msg_type, body + field(tags.TRANSACT_TIME, self._listener.time_text()), self._header(order)
        )

    def _header(self, order: Order) -> str:
        return self.session.route + self.requests.header(order.terms)


def route_of(order: Order) -> Route:
    assert order.route is not None
    return order.route


def awaits_answer(order: Order) -> bool:
    return order.status is Status.PENDING_NEW or order.pending is not None


def _backed_off(first_ns: int, tries: int) -> int:
    return min(first_ns << min(tries, 10), _LONGEST_WAIT_NS)
