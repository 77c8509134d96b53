"""Tells clients what became of their orders: ExecutionReport and OrderCancelReject."""

from typing import Final

from gateway.fix import tags
from gateway.fix.outbound.drop_copy import DropCopies
from gateway.fix.outbound.report_codes import (
    CANCELED,
    FILLED,
    NEW,
    ORDER_STATUS,
    PARTIALLY_FILLED,
    PENDING_CANCEL,
    PENDING_REPLACE,
    REJECTED,
    REPLACED,
    RESTATED,
    TRADE,
    change_rejection_text,
    kind_text,
    rejection_text,
    restatement_text,
    status_code,
)
from gateway.fix.outbound.report_text import (
    NO_SYMBOL,
    account_text,
    average_text,
    marks_text,
    price_text,
    route_back,
    routing_text,
    series_text,
    terms_text,
)
from gateway.model.fill import Fill, Liquidity
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.model.strategy import Leg
from gateway.model.terms import Side, Terms
from gateway.model.trading_session import TradingSession
from sessions.message import Message
from sessions.session import Session
from sessions.timestamps import format_timestamp
from sessions.wire import text_field

_SESSION_IDS: Final = {session: session.name for session in TradingSession}
_LIQUIDITY_CODES: Final = {liquidity: liquidity.value for liquidity in Liquidity}
_NO_ORDER_ID: Final = "NONE"


class Reports:
    """Echoed values came out of FIX fields, so they hold no delimiter; only Text(58) needs cleaning."""

    __slots__ = ("_time_ns", "drop_copies", "next_exec_id", "sessions", "time_text")

    def __init__(self, sessions: dict[str, Session]) -> None:
        self.sessions = sessions
        self.drop_copies: DropCopies | None = None
        self._time_ns = 0
        self.time_text = format_timestamp(0)
        self.next_exec_id = 1

    def set_time(self, market_ns: int) -> None:
        if market_ns != self._time_ns:
            self._time_ns = market_ns
            self.time_text = format_timestamp(market_ns)

    def accepted(self, order: Order) -> None:
        self._report(order, order.cl_ord_id, NEW, NEW, "")

    def rejected(self, order: Order, refusal: Refusal) -> None:
        self._report(order, order.cl_ord_id, REJECTED, REJECTED, rejection_text(refusal))

    def cancelled(self, order: Order, cause: Refusal, to_owner: bool = True) -> None:
        """Drop copies hear of it even when its owner asked for a summary instead."""
        if to_owner or self.drop_copies is not None:
            self._report(order, order.cl_ord_id, CANCELED, CANCELED, text_field(cause.text), to_owner)

    def filled(self, order: Order, fill: Fill) -> None:
        status = FILLED if order.leaves == 0 else PARTIALLY_FILLED
        self._report(order, order.cl_ord_id, TRADE, status, _trade_text(fill, fill.quantity, fill.price))
        legs = order.terms.legs
        if legs is not None:
            for index, leg in enumerate(legs):
                price = fill.leg_prices[index]
                trade = _trade_text(fill, fill.quantity * abs(leg.ratio), price)
                self._report_leg(order, leg, TRADE, status, price, trade)

    def relay(self, order: Order, exec_type: str, particulars: str) -> None:
        """Report an event whose particulars are a downstream venue's own."""
        self._report(order, order.cl_ord_id, exec_type, status_code(order), particulars)

    def relay_leg(self, order: Order, leg: Leg, exec_type: str, price: int, particulars: str) -> None:
        self._report_leg(order, leg, exec_type, status_code(order), price, particulars)

    def restated(self, order: Order, cause: Refusal | None) -> None:
        """Without a cause, the order is carried from an earlier trading day."""
        working = "" if order.adjusted_price is None else f"9690={price_text(order.adjusted_price)}\x01"
        self._report(order, order.cl_ord_id, RESTATED, status_code(order), working + restatement_text(cause))

    def changed(self, order: Order, cl_ord_id: str, orig_cl_ord_id: str) -> None:
        status = status_code(order)
        exec_type = CANCELED if status == CANCELED else REPLACED
        self._report(order, cl_ord_id, exec_type, status, f"41={orig_cl_ord_id}\x01")

    def change_refused(
        self,
        client: str,
        order: Order | None,
        cl_ord_id: str,
        orig_cl_ord_id: str,
        is_replace: bool,
        refusal: Refusal,
    ) -> None:
        session = self.sessions[client]
        if order is None:
            header, about = session.route, f"37={_NO_ORDER_ID}\x0139={REJECTED}\x01"
        else:
            header = _header(session, order.terms)
            about = f"37={_order_id(order)}\x0139={status_code(order)}\x01{account_text(order.terms)}"
        body = (
            f"11={cl_ord_id}\x0141={orig_cl_ord_id}\x01{about}434={2 if is_replace else 1}\x01"
            f"60={self.time_text}\x01{change_rejection_text(refusal)}"
        )
        session.send("9", body, header)
        if self.drop_copies is not None:
            self.drop_copies.copy_cancel_reject(client, order, body)

    def status(self, order: Order, request: Message | None = None) -> None:
        """With the request, its OrdStatusReqID(790) is echoed."""
        status = status_code(order)
        if order.is_live and order.changes:
            cancels = [change for change in order.changes if change.terms is None]
            status = PENDING_CANCEL if cancels else PENDING_REPLACE
        self._report(order, order.cl_ord_id, ORDER_STATUS, status, _request_id_text(request))

    def status_unknown(self, client: str, message: Message, refusal: Refusal) -> None:
        fields = message.fields
        session = self.sessions[client]
        body = (
            f"37={_NO_ORDER_ID}\x0111={fields[tags.CL_ORD_ID]}\x0117={self.take_exec_id()}\x01"
            f"{kind_text(session, ORDER_STATUS, REJECTED)}55={fields.get(tags.SYMBOL, NO_SYMBOL)}\x01"
            f"54={fields.get(tags.SIDE, '1')}\x0138=0\x0114=0\x01151=0\x016=0\x0160={self.time_text}\x01"
            f"{_request_id_text(message)}{rejection_text(refusal)}"
        )
        session.send("8", body, route_back(message, session.route))

    def take_exec_id(self) -> int:
        self.next_exec_id += 1
        return self.next_exec_id - 1

    def _report(
        self,
        order: Order,
        cl_ord_id: str,
        exec_type: str,
        status: str,
        particulars: str,
        to_owner: bool = True,
    ) -> None:
        session = self.sessions[order.client]
        leaves = 0 if status == REJECTED else order.leaves
        body = (
            f"37={_order_id(order)}\x0111={cl_ord_id}\x0117={self.take_exec_id()}\x01"
            f"{kind_text(session, exec_type, status)}{terms_text(order.terms)}"
            f"14={order.filled}\x01151={leaves}\x016={average_text(order.filled_value, order.filled)}\x01"
            f"60={self.time_text}\x01{particulars}"
        )
        if to_owner:
            session.send("8", body, _header(session, order.terms))
        if self.drop_copies is not None and exec_type != ORDER_STATUS:
            self.drop_copies.copy_execution(session, order, exec_type, status, body)

    def _report_leg(
        self, order: Order, leg: Leg, exec_type: str, status: str, price: int, particulars: str
    ) -> None:
        session = self.sessions[order.client]
        terms = order.terms
        ratio = abs(leg.ratio)
        side = "1" if (leg.ratio > 0) == (terms.side is Side.BUY) else "2"
        reference = f"654={leg.reference}\x01" if leg.reference else ""
        body = (
            f"37={_order_id(order)}\x0111={order.cl_ord_id}\x0117={self.take_exec_id()}\x01"
            f"{kind_text(session, exec_type, status)}{account_text(terms)}{series_text(leg.series, '')}"
            f"442=2\x01{reference}54={side}\x0138={terms.quantity * ratio}\x0114={order.filled * ratio}\x01"
            f"151={order.leaves * ratio}\x016={price_text(price)}\x0160={self.time_text}\x01"
            f"{particulars}{marks_text(terms.instructions)}"
        )
        session.send("8", body, _header(session, terms))
        if self.drop_copies is not None:
            self.drop_copies.copy_execution(session, order, exec_type, status, body)


def _order_id(order: Order) -> str:
    return str(order.id) if order.id else _NO_ORDER_ID


def _header(session: Session, terms: Terms) -> str:
    return routing_text(terms.efid, terms.sender_sub_id, terms.target_sub_id, session.route)


def _trade_text(fill: Fill, quantity: int, price: int) -> str:
    return (
        f"32={quantity}\x0131={price_text(price)}\x0175={fill.trade_date}\x01"
        f"336={_SESSION_IDS[fill.session]}\x019730={_LIQUIDITY_CODES[fill.liquidity]}\x01"
        f"880={fill.trade_id}\x01"
    )


def _request_id_text(request: Message | None) -> str:
    request_id = "" if request is None else request.fields.get(tags.ORD_STATUS_REQ_ID, "")
    return f"790={request_id}\x01" if request_id else ""
