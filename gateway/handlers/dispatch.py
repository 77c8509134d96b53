"""Hand each application message to its handler, and orders and their changes to the order manager."""

from collections.abc import Callable
from typing import Final

from gateway.fix import fields as tags
from gateway.fix.inbound.crosses import decode_cross
from gateway.fix.inbound.decode import cancel_fault, decode_order, decode_replace
from gateway.fix.inbound.screen import malformed, unserved_type
from gateway.fix.outbound.events import CancelReject
from gateway.fix.outbound.reports import Reports
from gateway.handlers.directory import MarketDirectory
from gateway.handlers.inquiries import Inquiries
from gateway.handlers.mass_cancels import MassCancels
from gateway.handlers.quotes import QuoteCancels, Quotes
from gateway.model import reasons
from gateway.model.client import Client
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.model.requests import PendingRequest
from gateway.orders.listener import BookListener
from gateway.orders.manager import OrderManager, unknown_order
from gateway.orders.store import OrderStore
from sessions import BusinessRejectReason, Message

_NO_QUOTE_REPLACE: Final = Refusal(reasons.INVALID_ORDER, "only a bulk message can replace a bid or offer")


class Requests:
    def __init__(
        self, store: OrderStore, manager: OrderManager, book_listener: BookListener, reports: Reports
    ) -> None:
        self._store = store
        self._manager = manager
        self._book_listener = book_listener
        self._reports = reports
        directory = self._directory = MarketDirectory(manager.market, store.instruments.legs_by_id)
        self._inquiries = Inquiries(manager.market, store, book_listener, reports, directory)
        self._mass_cancels = MassCancels(store, manager, book_listener, reports, directory)
        self._handlers: dict[str, Callable[[Client, Message], None]] = {
            "D": self._order,
            "AB": self._order,
            "s": self._cross,
            "As": self._cross,
            "F": self._cancel,
            "G": self._replace,
            "AC": self._replace,
            "q": self._mass_cancels.handle,
            "i": Quotes(store, manager, book_listener, reports, directory).handle,
            "Z": QuoteCancels(manager, book_listener, reports, directory).handle,
            "H": self._inquiries.order_status,
            "AF": self._inquiries.mass_status,
            "g": self._inquiries.session_status,
            "c": self._inquiries.security_definition,
        }

    def handle(self, client: Client, message: Message) -> None:
        self._manager.market.search_budget.renew()
        self._store.risk.receive(client, tags.RISK_RESET in message.fields)
        writer = self._reports.writers[client.name]
        if message.msg_type not in writer.dialect.request_types:
            text = unserved_type(message.msg_type, writer.dialect)
            reason = BusinessRejectReason.UNSUPPORTED_MESSAGE_TYPE
            writer.session.business_reject(message, reason, text, request_id(message))
        elif (problem := malformed(message, client)) is not None:
            writer.session.reject(message, problem.reason, problem.tag, problem.text)
        elif tags.POSS_RESEND not in message.fields or not self._inquiries.answered_as_resend(
            client, message
        ):
            self._handlers[message.msg_type](client, message)
            self._manager.drain()

    def _order(self, client: Client, message: Message) -> None:
        self._manager.submit(client, decode_order(message, client, self._directory))

    def _cross(self, client: Client, message: Message) -> None:
        self._manager.cross(client, *decode_cross(message, client, self._directory))

    def _cancel(self, client: Client, message: Message) -> None:
        if tags.MASS_CANCEL_INST in message.fields:
            self._mass_cancels.handle(client, message)
        elif (order := self._order_to_change(client, message)) is not None:
            fault = cancel_fault(message, client, self._directory, order.latest_terms)
            self._manager.cancel(client, order, message.fields[tags.CL_ORD_ID], fault)

    def _replace(self, client: Client, message: Message) -> None:
        order = self._order_to_change(client, message)
        if order is None:
            return
        if order.is_quote:
            change = PendingRequest(message.fields[tags.CL_ORD_ID], order.terms)
            self._book_listener.refuse_change(order, change, _NO_QUOTE_REPLACE)
            return
        request = decode_replace(message, client, self._directory, order.latest_terms)
        self._manager.replace(client, order, request, message.fields.get(tags.CANCEL_ORIG_ON_REJECT) == "Y")

    def _order_to_change(self, client: Client, message: Message) -> Order | None:
        """By OrigClOrdID or, without that, by OrderID. If there is none, the request is refused."""
        fields = message.fields
        orig_cl_ord_id = fields.get(tags.ORIG_CL_ORD_ID)
        if orig_cl_ord_id is None:
            order = self._store.find_by_id(client, fields[tags.ORDER_ID])
        else:
            order = self._store.find(client, orig_cl_ord_id)
        if order is None:
            by_id = orig_cl_ord_id is None
            refusal = (
                unknown_order(fields[tags.ORDER_ID], "OrderID")
                if by_id
                else unknown_order(fields[tags.ORIG_CL_ORD_ID])
            )
            is_replace = message.msg_type != "F"
            reject = CancelReject(None, fields[tags.CL_ORD_ID], orig_cl_ord_id or "NONE", is_replace, refusal)
            self._book_listener.count_refusal(client.name, reject.cl_ord_id, "", refusal)
            self._reports.cancel_reject(client.name, reject, message)
        return order


def request_id(message: Message) -> str:
    return message.fields.get(tags.CL_ORD_ID) or message.fields.get(tags.QUOTE_ID, "")
