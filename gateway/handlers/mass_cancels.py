"""Cancel many of a client's orders at one request, and lock it out if it asks (Rule 5.34(c))."""

from typing import Final

from gateway.fix import fields as tags
from gateway.fix.inbound.mass_cancels import MassCancel, Selection, decode_mass_cancel
from gateway.fix.outbound.events import CancelReject
from gateway.fix.outbound.reports import Reports
from gateway.fix.outbound.text import field, route_back
from gateway.handlers.directory import MarketDirectory
from gateway.model import reasons
from gateway.model.client import Client
from gateway.model.lockout import Lockout, Origin, Scope
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.orders.listener import BookListener
from gateway.orders.manager import OrderManager
from gateway.orders.store import OrderStore
from gateway.risk.rows import Summary
from gateway.risk.summaries import is_withdrawn
from gateway.rules.limits import foreign_efid
from gateway.rules.rulebook import check_cancel, check_cancel_id
from gateway.rules.wording import quoted
from sessions import Message
from sessions.codec.encoder import text_field

MAX_LOCKOUTS: Final = 1_000  # beyond this a client cannot add its own
MAX_WAITING_SUMMARIES: Final = 16  # beyond this a client's repeated requests get none
MAX_IDENTICAL_PER_SECOND: Final = 10  # on Cboe's port
_NO_SUMMARY: Final = Refusal(
    reasons.BOOK_UNAVAILABLE,
    f"{MAX_WAITING_SUMMARIES} summaries already wait for the book; the cancels stand, without another",
)
_TOO_OFTEN: Final = Refusal(
    reasons.RATE_LIMIT, f"Cboe's port takes {MAX_IDENTICAL_PER_SECOND} identical mass cancels a second"
)
_NO_ORDER: Final = "NONE"
_REJECTED: Final = "0"  # MassCancelResponse(531)
# MassCancelRejectReason(532). Stock dictionaries give it one character, and so refuse their own 99, "other".
_REJECT_REASONS: Final = {reasons.NOT_AVAILABLE.code: "0", reasons.UNKNOWN_SERIES.code: "1"}


class MassCancels:
    def __init__(
        self,
        store: OrderStore,
        manager: OrderManager,
        book_listener: BookListener,
        reports: Reports,
        directory: MarketDirectory,
    ) -> None:
        self._market = manager.market
        self._store = store
        self._manager = manager
        self._book_listener = book_listener
        self._reports = reports
        self._directory = directory

    def handle(self, client: Client, message: Message) -> None:
        refusal = self._carry_out(client, message)
        if refusal is None:
            return
        fields = message.fields
        cl_ord_id = fields[tags.CL_ORD_ID]
        self._book_listener.count_refusal(client.name, cl_ord_id, "", refusal)
        if message.msg_type == "F":
            reject = CancelReject(None, cl_ord_id, fields.get(tags.ORIG_CL_ORD_ID, _NO_ORDER), False, refusal)
            self._reports.cancel_reject(client.name, reject, message)
            return
        why = field(tags.MASS_CANCEL_REJECT_REASON, _REJECT_REASONS.get(refusal.reason.code, ""))
        outcome = f"{tags.MASS_CANCEL_RESPONSE}={_REJECTED}\x01{why}{text_field(refusal.text)}"
        request_type = fields[tags.MASS_CANCEL_REQUEST_TYPE]
        _report(
            self._reports,
            client.name,
            _NO_ORDER,
            cl_ord_id,
            request_type,
            outcome,
            self._route(client, message),
        )

    def _carry_out(self, client: Client, message: Message) -> Refusal | None:
        """A sound request cancels all that it can, even if it must then report a part that it could not."""
        fields = message.fields
        cl_ord_id = fields[tags.CL_ORD_ID]
        # The answer to an F is a report, which would seem to be about the order of that name.
        taken = check_cancel_id(client, cl_ord_id, None) if message.msg_type == "F" else None
        request = taken or decode_mass_cancel(message, client, self._directory)
        if isinstance(request, Refusal):
            return request
        scope = scope_of(request.selection, client, self._directory)
        if isinstance(scope, Refusal):
            return scope
        risk = self._store.risk
        if client.speaks_cboe and not risk.rates.admit_repeat(
            f"{scope} {fields[tags.MASS_CANCEL_INST]}", MAX_IDENTICAL_PER_SECOND
        ):
            return _TOO_OFTEN
        cause = f"the client sent mass cancel {quoted(fields.get(tags.MASS_CANCEL_ID, cl_ord_id))}"
        last_refusal = None
        if request.locks_out:
            last_refusal = self._lock_out(Lockout(scope, Origin.CLIENT, self._market.now_ns, cause))
        orders = []
        for order in client.live_orders():
            if scope.covers(order) and request.selection.takes(order):
                refusal = check_cancel(self._market, order)
                if refusal is None:
                    orders.append(order)
                last_refusal = refusal or last_refusal
        if request.reports_summary and self._is_one_repeat_too_many(client, orders):
            last_refusal = last_refusal or _NO_SUMMARY
        elif request.reports_summary and not (message.msg_type == "q" and last_refusal is not None):
            risk.summaries.expect(self._summary(client, message, request, scope, orders), orders)
        self._manager.purge(orders, Refusal(reasons.USER, cause, subreason=scope.subreason))
        return last_refusal

    def _summary(
        self, client: Client, message: Message, request: MassCancel, scope: Scope, orders: list[Order]
    ) -> Summary:
        fields = message.fields
        return Summary(
            self._store.take_serial(),
            client.name,
            fields[tags.CL_ORD_ID],
            fields.get(tags.MASS_CANCEL_ID, fields[tags.CL_ORD_ID]),
            scope.class_name,
            self._route(client, message),
            request.reports_each,
            [order.id for order in orders],
            fields.get(tags.MASS_CANCEL_REQUEST_TYPE, ""),
        )

    def _is_one_repeat_too_many(self, client: Client, orders: list[Order]) -> bool:
        """Summaries that share no order are bounded by the live orders. Repeats are not."""
        waiting = sum([each.summary.client == client.name for each in self._store.risk.summaries.awaited])
        return waiting >= MAX_WAITING_SUMMARIES and any(is_withdrawn(order) for order in orders)

    def _lock_out(self, lockout: Lockout) -> Refusal | None:
        lockouts, scope = self._store.risk.lockouts, lockout.scope
        held = sum([each.client == scope.client for each in self._store.risk.controls.lockouts])
        if held >= MAX_LOCKOUTS and not lockouts.has(scope, Origin.CLIENT):
            cause = f"the client has {held} lockouts, and the limit is {MAX_LOCKOUTS}; this one is not set"
            return Refusal(reasons.INVALID_ORDER, cause)
        lockouts.impose(lockout)
        return None

    def _route(self, client: Client, message: Message) -> str:
        return route_back(message, self._reports.writers[client.name].session.route)


def report_summary(reports: Reports, summary: Summary, count: int) -> None:
    if summary.client not in reports.writers:
        return
    kind = summary.request_type
    if kind:
        outcome = f"{tags.MASS_CANCEL_RESPONSE}={kind}\x01{tags.TOTAL_AFFECTED_ORDERS}={count}\x01"
        _report(reports, summary.client, str(summary.serial), summary.cl_ord_id, kind, outcome, summary.route)
    else:
        reports.mass_cancel_summary(
            summary.client,
            summary.cl_ord_id,
            summary.mass_cancel_id,
            summary.class_name,
            count,
            summary.route,
        )


def _report(
    reports: Reports, client: str, order_id: str, cl_ord_id: str, kind: str, outcome: str, header: str
) -> None:
    """An OrderMassCancelReport, the one answer to a standard request."""
    body = (
        f"{tags.CL_ORD_ID}={cl_ord_id}\x01{tags.ORDER_ID}={order_id}\x01"
        f"{tags.MASS_CANCEL_REQUEST_TYPE}={kind}\x01{outcome}{tags.TRANSACT_TIME}={reports.time_text}\x01"
    )
    reports.writers[client].session.send("r", body, header)


def scope_of(selection: Selection, client: Client, directory: MarketDirectory) -> Scope | Refusal:
    class_name = directory.class_named(client, selection.symbol) if selection.symbol else ""
    if isinstance(class_name, Refusal):
        return class_name
    if selection.efid and not client.answers_for(selection.efid):
        return Refusal(reasons.EFID_NOT_ALLOWED, foreign_efid(client, selection.efid))
    return Scope(client.name, selection.efid, class_name, selection.custom_group)
