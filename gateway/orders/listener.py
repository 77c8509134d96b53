"""What follows from each of the book's events: a report, a count and a journal row."""

from gateway.fix.outbound.events import AuctionNotice, CancelReject
from gateway.fix.outbound.quote_acks import AwaitedQuotes
from gateway.fix.outbound.reports import Reports
from gateway.market.market import Market
from gateway.model import reasons
from gateway.model.auction import Auction
from gateway.model.client import quote_slot
from gateway.model.fill import Fill
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.model.requests import PendingRequest
from gateway.model.route import Route
from gateway.ops.monitor import Monitor
from gateway.orders.store import OrderStore
from gateway.reporting.executions import Executions
from gateway.reporting.quoting import Quoting
from gateway.rules.time_in_force import is_standing
from sessions import Message
from sessions.timestamps import format_timestamp


class BookListener:
    """Implements `BookEvents`."""

    def __init__(
        self,
        market: Market,
        store: OrderStore,
        reports: Reports,
        monitor: Monitor,
        executions: Executions,
        quoting: Quoting,
    ) -> None:
        self._market = market
        self._store = store
        self._reports = reports
        self._monitor = monitor
        self._executions = executions
        self._quoting = quoting
        self.remembered: dict[str, int | None] = {}  # the book's own numbers, until the journal takes them
        self.unblocked: list[Order] = []  # their next change may now go to the book
        self.superseded: list[Order] = []  # quotes whose successors the book has accepted
        self.unwanted: list[Order] = []  # their clients asked for a cancel if a replace was refused
        self.awaited = AwaitedQuotes(reports.writers)

    def accepted(self, order: Order) -> None:
        self._monitor.orders += 1
        self._store.touch(order)
        self._reports.accepted(order)
        if order.is_quote:
            self._quoting.note(order)
            live = self._store.clients[order.client].quotes[quote_slot(order.terms)]
            self.superseded += live[: live.index(order)]
            self.awaited.answer(order.client, order.cl_ord_id, None)

    def rejected(self, order: Order, refusal: Refusal) -> None:
        self.refuse_order(order, refusal)
        self.finish(order)

    def filled(self, order: Order, fill: Fill) -> None:
        self.count_fill(order, fill)
        self._reports.filled(order, fill)
        if not order.is_live:
            self.finish(order)

    def cancelled(self, order: Order, cause: Refusal) -> None:
        self._monitor.cancelled(cause)
        self._reports.cancelled(order, cause, not self._store.risk.is_summarised(order))
        self.finish(order)

    def changed(self, order: Order, change: PendingRequest) -> None:
        self._answered(order, change)
        if change.cause is not None:
            self.cancelled(order, change.cause)
            return
        self._reports.changed(order, change)
        if order.is_quote:
            self.awaited.answer(order.client, change.cl_ord_id, None)
        else:
            self._store.history.retire(order, order.cl_ord_id if order.is_live else change.cl_ord_id)
        if not order.is_live:
            self.finish(order)
            return
        if not order.first_cl_ord_id and not order.is_quote:
            order.first_cl_ord_id = order.cl_ord_id
            self._store.index_first_name(order)
        names = self._store.clients[order.client].orders
        del names[order.cl_ord_id]
        order.cl_ord_id = change.cl_ord_id
        names[order.cl_ord_id] = order

    def change_refused(self, order: Order, change: PendingRequest, refusal: Refusal) -> None:
        self._answered(order, change)
        if change.cause is None:
            self.refuse(order, change, refusal)

    def restated(self, order: Order, cause: Refusal) -> None:
        self._store.touch(order)
        self._reports.restated(order, cause)

    def moved(self, order: Order) -> None:
        self._store.touch(order)

    def opened(self, class_name: str) -> None:
        self._monitor.auction("opening")

    def announced(self, auction: Auction) -> None:
        self._monitor.auction(auction.kind.value)
        self.notify(AuctionNotice(auction.id, auction.kind, auction.terms, format_timestamp(auction.ends_ns)))

    def remember(self, key: str, value: int | None) -> None:
        self.remembered[key] = value

    def notify(self, notice: AuctionNotice) -> None:
        for name, writer in self._reports.writers.items():
            if writer.session.logged_on and self._store.clients[name].settings.auction_notices:
                writer.announce(notice, self._reports.time_text)

    def count_fill(self, order: Order, fill: Fill) -> None:
        """Call just before the fill is reported, whose ExecID it records."""
        self._monitor.fills += 1
        if is_standing(order.terms.time_in_force):
            today = self._market.phase.trade_date
            if order.day_start is None or order.day_start[0] != today:
                order.day_start = (
                    today,
                    order.filled - fill.quantity,
                    order.filled_value - fill.quantity * fill.price,
                )
        self._store.touch(order)
        self._store.risk.executed(order, fill.quantity, fill.price)
        self._executions.record(self._reports.next_exec_id, order, fill, self._market.now_ns)

    def refuse_order(self, order: Order, refusal: Refusal) -> None:
        self.count_refusal(order.client, order.cl_ord_id, order.class_name, refusal, order.route)
        self._reports.rejected(order, refusal)
        self.awaited.answer(order.client, order.cl_ord_id, refusal)

    def refuse(self, order: Order, change: PendingRequest, refusal: Refusal) -> None:
        """Answer a client's cancel or replace of its order."""
        is_replace = change.terms is not None
        self.refuse_change(
            order.client, CancelReject(order, change.cl_ord_id, order.cl_ord_id, is_replace, refusal)
        )
        if change.cancels_if_refused and order.is_live:
            self.unwanted.append(order)

    def refuse_change(self, client: str, reject: CancelReject, request: Message | None = None) -> None:
        order, cl_ord_id, refusal = reject.order, reject.cl_ord_id, reject.refusal
        if order is None:
            self.count_refusal(client, cl_ord_id, "", refusal)
        else:
            self.count_refusal(client, cl_ord_id, order.class_name, refusal, order.route)
        self._reports.change_refused(client, reject, request)
        self.awaited.answer(client, cl_ord_id, refusal)

    def count_refusal(
        self, client: str, cl_ord_id: str, class_name: str, refusal: Refusal, route: Route | None = None
    ) -> None:
        phase = self._market.option_class(class_name).phase if class_name else self._market.phase
        book = "" if route is None else route.book
        self._monitor.refused(client, cl_ord_id, refusal, class_name, phase.name, book)

    def release_name(self, order: Order, change: PendingRequest) -> None:
        """Free the ClOrdID that a change held while it waited. Cancels may share one, or have the order's."""
        name, names = change.cl_ord_id, self._store.clients[order.client].orders
        in_use = [order.cl_ord_id, *[each.cl_ord_id for each in order.pending or ()]]
        if name not in in_use and names.get(name) is order:
            del names[name]

    def _answered(self, order: Order, change: PendingRequest) -> None:
        """Take the oldest change off the order's queue, and free its name."""
        pending = order.pending
        assert pending is not None and pending[0] is change
        del pending[0]
        self.release_name(order, change)
        if pending:
            self.unblocked.append(order)
        else:
            order.pending = None
        self._store.touch(order)

    def finish(self, order: Order) -> None:
        while order.pending is not None:
            self.change_refused(order, order.pending[0], too_late(order))
        self._store.finish(order)
        if order.is_quote:
            self._quoting.note(order)


def too_late(order: Order) -> Refusal:
    return Refusal(reasons.TOO_LATE, f"the order is already {order.status}")
