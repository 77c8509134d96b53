"""Cancels many of a client's orders at one request, and locks it out if it asks (Rule 5.34(c))."""

from typing import Final

from gateway.fix import codes, msg_types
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
from gateway.risk.rows import MassCancelSummary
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
_REJECTED: Final = "0"  # MassCancelResponse(531)
# MassCancelRejectReason(532). Stock dictionaries give it one character, and so refuse their own 99, "other".
_REJECT_REASONS: Final = {reasons.NOT_AVAILABLE.code: "0", reasons.UNKNOWN_SERIES.code: "1"}


class MassCancelHandler:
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
        if message.msg_type == msg_types.ORDER_CANCEL_REQUEST:
            orig_cl_ord_id = fields.get(tags.ORIG_CL_ORD_ID, codes.NO_ID)
            reject = CancelReject(None, cl_ord_id, orig_cl_ord_id, False, refusal)
            self._reports.cancel_reject(client.name, reject, message)
            return
        why = field(tags.MASS_CANCEL_REJECT_REASON, _REJECT_REASONS.get(refusal.reason.code, ""))
        outcome = f"{tags.MASS_CANCEL_RESPONSE}={_REJECTED}\x01{why}{text_field(refusal.text)}"
        request_type = fields[tags.MASS_CANCEL_REQUEST_TYPE]
        header = self._route(client, message)
        _report(self._reports, client.name, codes.NO_ID, cl_ord_id, request_type, outcome, header)

    def _carry_out(self, client: Client, message: Message) -> Refusal | None:
        """A valid request cancels all that it can. The refusal may be for only a part of it."""
        fields = message.fields
        cl_ord_id = fields[tags.CL_ORD_ID]
        is_standard = message.msg_type == msg_types.MASS_CANCEL_REQUEST
        # Cboe's form is answered by an ExecutionReport, so its ClOrdID must not be an order's.
        taken = None if is_standard else check_cancel_id(client, cl_ord_id, None)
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
        if request.reports_summary and self._has_too_many_summaries(client, orders):
            last_refusal = last_refusal or _NO_SUMMARY
        elif request.reports_summary and not (is_standard and last_refusal is not None):
            risk.summaries.expect(self._summary(client, message, request, scope, orders), orders)
        self._manager.purge(orders, Refusal(reasons.USER, cause, subreason=scope.subreason))
        return last_refusal

    def _summary(
        self, client: Client, message: Message, request: MassCancel, scope: Scope, orders: list[Order]
    ) -> MassCancelSummary:
        fields = message.fields
        return MassCancelSummary(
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

    def _has_too_many_summaries(self, client: Client, orders: list[Order]) -> bool:
        """Only requests for orders already being cancelled are limited; live orders bound the others."""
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


def report_summary(reports: Reports, summary: MassCancelSummary, count: int) -> None:
    if summary.client not in reports.writers:
        return
    request_type = summary.request_type
    if request_type:
        outcome = f"{tags.MASS_CANCEL_RESPONSE}={request_type}\x01{tags.TOTAL_AFFECTED_ORDERS}={count}\x01"
        _report(
            reports,
            summary.client,
            str(summary.serial),
            summary.cl_ord_id,
            request_type,
            outcome,
            summary.route,
        )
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
    reports: Reports, client: str, order_id: str, cl_ord_id: str, request_type: str, outcome: str, header: str
) -> None:
    """An OrderMassCancelReport, the one answer to a standard request."""
    body = (
        f"{tags.CL_ORD_ID}={cl_ord_id}\x01{tags.ORDER_ID}={order_id}\x01"
        f"{tags.MASS_CANCEL_REQUEST_TYPE}={request_type}\x01{outcome}{tags.TRANSACT_TIME}={reports.time_text}\x01"
    )
    reports.writers[client].session.send(msg_types.MASS_CANCEL_REPORT, body, header)


def scope_of(selection: Selection, client: Client, directory: MarketDirectory) -> Scope | Refusal:
    class_name = directory.class_named(client, selection.symbol) if selection.symbol else ""
    if isinstance(class_name, Refusal):
        return class_name
    if selection.efid and not client.answers_for(selection.efid):
        return Refusal(reasons.EFID_NOT_ALLOWED, foreign_efid(client, selection.efid))
    return Scope(client.name, selection.efid, class_name, selection.custom_group)
