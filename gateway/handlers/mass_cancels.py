"""Cancel many of a client's orders at one request, and lock it out if it asks (Rule 5.34(c))."""

from typing import Final

from gateway.fix import tags
from gateway.fix.inbound.mass_cancels import MassCancel, decode_mass_cancel, summary_text
from gateway.fix.outbound.report_text import NO_SYMBOL, route_back
from gateway.fix.outbound.reports import Reports
from gateway.handlers.class_names import class_named
from gateway.model import reasons
from gateway.model.client import Client
from gateway.model.lockout import Lockout, Origin, Scope
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.orders.manager import OrderManager
from gateway.orders.outcomes import Outcomes
from gateway.orders.registry import Registry
from gateway.risk.rows import Summary
from gateway.risk.summaries import is_withdrawn
from gateway.rules.limits import foreign_efid
from gateway.rules.rulebook import check_cancel
from gateway.rules.wording import quoted
from sessions import Message

MAX_LOCKOUTS: Final = 1_000  # beyond this a client cannot add its own
MAX_WAITING_SUMMARIES: Final = 16  # beyond this a client's repeated requests get none
_NO_SUMMARY: Final = Refusal(
    reasons.BOOK_UNAVAILABLE,
    f"{MAX_WAITING_SUMMARIES} summaries already wait for the book; the cancels stand, without another",
)
_NO_ORDER: Final = "NONE"


class MassCancels:
    def __init__(
        self, registry: Registry, manager: OrderManager, outcomes: Outcomes, reports: Reports
    ) -> None:
        self._market = manager.market
        self._registry = registry
        self._manager = manager
        self._outcomes = outcomes
        self._reports = reports
        manager.summarise = self._summarise

    def handle(self, client: Client, message: Message) -> None:
        refusal = self._carry_out(client, message)
        if refusal is not None:
            cl_ord_id = message.fields[tags.CL_ORD_ID]
            orig_cl_ord_id = message.fields.get(tags.ORIG_CL_ORD_ID, _NO_ORDER)
            self._outcomes.refuse_change(client.name, None, cl_ord_id, orig_cl_ord_id, False, refusal)

    def _carry_out(self, client: Client, message: Message) -> Refusal | None:
        """A sound request cancels all that it can, even if it must then report a part that it could not."""
        request = decode_mass_cancel(message.fields[tags.MASS_CANCEL_INST])
        if isinstance(request, Refusal):
            return request
        scope = self._scope(client, message, request)
        if isinstance(scope, Refusal):
            return scope
        cl_ord_id = message.fields[tags.CL_ORD_ID]
        mass_cancel_id = message.fields.get(tags.MASS_CANCEL_ID, cl_ord_id)
        cause = f"the client sent mass cancel {quoted(mass_cancel_id)}"
        risk = self._registry.risk
        last_refusal = None
        if request.locks_out:
            last_refusal = self._lock_out(Lockout(scope, Origin.CLIENT, self._market.now_ns, cause))
        orders = []
        for order in client.live_orders():
            if scope.covers(order) and request.takes(order):
                refusal = check_cancel(self._market, order)
                if refusal is None:
                    orders.append(order)
                last_refusal = refusal or last_refusal
        if request.reports_summary and self._is_one_repeat_too_many(client, orders):
            last_refusal = last_refusal or _NO_SUMMARY
        elif request.reports_summary:
            summary = Summary(
                self._registry.take_serial(),
                client.name,
                cl_ord_id,
                mass_cancel_id,
                scope.class_name,
                route_back(message, self._reports.sessions[client.name].route),
                request.reports_each,
                [order.id for order in orders],
            )
            risk.summaries.expect(summary, orders)
        self._manager.sweep(orders, Refusal(reasons.USER, cause))
        return last_refusal

    def _is_one_repeat_too_many(self, client: Client, orders: list[Order]) -> bool:
        """Summaries that share no order are bounded by the live orders. Repeats are not."""
        waiting = sum([each.summary.client == client.name for each in self._registry.risk.summaries.awaited])
        return waiting >= MAX_WAITING_SUMMARIES and any(is_withdrawn(order) for order in orders)

    def _lock_out(self, lockout: Lockout) -> Refusal | None:
        lockouts, scope = self._registry.risk.lockouts, lockout.scope
        held = sum([each.client == scope.client for each in self._registry.risk.controls.lockouts])
        if held >= MAX_LOCKOUTS and not lockouts.has(scope, Origin.CLIENT):
            cause = f"the client has {held} lockouts, and the limit is {MAX_LOCKOUTS}; this one is not set"
            return Refusal(reasons.INVALID_ORDER, cause)
        lockouts.impose(lockout)
        return None

    def _scope(self, client: Client, message: Message, request: MassCancel) -> Scope | Refusal:
        symbol = message.fields.get(tags.SYMBOL, NO_SYMBOL)
        class_name = "" if symbol == NO_SYMBOL else class_named(self._market, client, symbol)
        if isinstance(class_name, Refusal):
            return class_name
        if not request.is_for_efid:
            return Scope(client.name, "", class_name)
        efid = message.fields.get(tags.ON_BEHALF_OF_COMP_ID, client.default_efid)
        if client.answers_for(efid):
            return Scope(client.name, efid, class_name)
        return Refusal(reasons.EFID_NOT_ALLOWED, foreign_efid(client, efid))

    def _summarise(self, summary: Summary, count: int) -> None:
        reports = self._reports
        session = reports.sessions.get(summary.client)
        if session is not None:
            body = summary_text(session, summary.cl_ord_id, summary.mass_cancel_id, summary.class_name, count)
            session.send(
                "8", f"{body}17={reports.take_exec_id()}\x0160={reports.time_text}\x01", summary.route
            )
