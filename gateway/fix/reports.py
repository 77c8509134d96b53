"""Tells clients what became of their orders: ExecutionReport and OrderCancelReject."""

from typing import Final

from gateway.fix import tags
from gateway.fix.report_text import (
    NO_SYMBOL,
    account_text,
    average_text,
    price_text,
    routing_text,
    series_text,
    terms_text,
)
from gateway.model import reasons
from gateway.model.fill import Fill, Liquidity
from gateway.model.lifecycle import Status
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.model.strategy import Leg
from gateway.model.terms import Side, Terms
from gateway.model.trading_session import TradingSession
from sessions.message import Message
from sessions.session import Session
from sessions.timestamps import format_timestamp
from sessions.wire import text_field

# OrdStatus(39) and ExecType(150) share these.
_NEW: Final = "0"
_PARTIALLY_FILLED: Final = "1"
_FILLED: Final = "2"
_CANCELED: Final = "4"
_REPLACED: Final = "5"
_PENDING_CANCEL: Final = "6"
_REJECTED: Final = "8"
_PENDING_NEW: Final = "A"
_PENDING_REPLACE: Final = "E"
# FIX 4.4 has these ExecTypes, where 4.2 repeats the order's status.
_TRADE: Final = "F"
_ORDER_STATUS: Final = "I"

_STATUSES: Final = {
    Status.PENDING_NEW: _PENDING_NEW,
    Status.OPEN: _NEW,
    Status.FILLED: _FILLED,
    Status.CANCELLED: _CANCELED,
    Status.REJECTED: _REJECTED,
}
# Any other reason is "exchange option": 0 in OrdRejReason(103), 2 in CxlRejReason(102).
_ORD_REJ_REASONS: Final = {
    reasons.UNKNOWN_SERIES.code: "1",
    reasons.MARKET_CLOSED.code: "2",
    reasons.SERIES_EXPIRED.code: "4",
    reasons.SESSION_ENDED.code: "4",
    reasons.UNKNOWN_ORDER.code: "5",
    reasons.DUPLICATE_ORDER_ID.code: "6",
}
_CXL_REJ_REASONS: Final = {reasons.TOO_LATE.code: "0", reasons.UNKNOWN_ORDER.code: "1"}
_SESSION_IDS: Final = {session: session.name for session in TradingSession}
_LIQUIDITY_CODES: Final = {liquidity: liquidity.value for liquidity in Liquidity}
_NO_ORDER_ID: Final = "NONE"


class Reports:
    """Echoed values came out of FIX fields, so they hold no delimiter; only Text(58) needs cleaning."""

    __slots__ = ("_sessions", "_time_ns", "_time_text", "next_exec_id")

    def __init__(self, sessions: dict[str, Session]) -> None:
        self._sessions = sessions
        self._time_ns = 0
        self._time_text = format_timestamp(0)
        self.next_exec_id = 1

    def set_time(self, market_ns: int) -> None:
        if market_ns != self._time_ns:
            self._time_ns = market_ns
            self._time_text = format_timestamp(market_ns)

    def accepted(self, order: Order) -> None:
        self._report(order, order.cl_ord_id, _NEW, _NEW, "")

    def rejected(self, order: Order, refusal: Refusal) -> None:
        self._report(order, order.cl_ord_id, _REJECTED, _REJECTED, _rejection_text(refusal))

    def cancelled(self, order: Order, cause: Refusal) -> None:
        self._report(order, order.cl_ord_id, _CANCELED, _CANCELED, text_field(cause.text))

    def filled(self, order: Order, fill: Fill) -> None:
        status = _FILLED if order.leaves == 0 else _PARTIALLY_FILLED
        self._report(order, order.cl_ord_id, _TRADE, status, _trade_text(fill, fill.quantity, fill.price))
        legs = order.terms.legs
        if legs is not None:
            for index, leg in enumerate(legs):
                self._report_leg(order, status, fill, leg, fill.leg_prices[index])

    def changed(self, order: Order, cl_ord_id: str, orig_cl_ord_id: str) -> None:
        status = _status(order)
        exec_type = _CANCELED if status == _CANCELED else _REPLACED
        if status == _NEW and _speaks_fix42(self._sessions[order.client]):
            status = _REPLACED  # which outranks New in 4.2, and is gone from 4.4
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
        session = self._sessions[client]
        if order is None:
            header, about = session.route, f"37={_NO_ORDER_ID}\x0139={_REJECTED}\x01"
        else:
            header = _header(session, order.terms)
            about = f"37={_order_id(order)}\x0139={_status(order)}\x01{account_text(order.terms)}"
        body = (
            f"11={cl_ord_id}\x0141={orig_cl_ord_id}\x01{about}434={2 if is_replace else 1}\x01"
            f"102={_CXL_REJ_REASONS.get(refusal.reason.code, '2')}\x0160={self._time_text}\x01"
            f"{text_field(refusal.text)}"
        )
        session.send("9", body, header)

    def status(self, order: Order, request: Message | None = None) -> None:
        """With the request, its OrdStatusReqID(790) is echoed."""
        status = _status(order)
        if order.is_live and order.changes:
            cancels = [change for change in order.changes if change.terms is None]
            status = _PENDING_CANCEL if cancels else _PENDING_REPLACE
        self._report(order, order.cl_ord_id, _ORDER_STATUS, status, _request_id_text(request))

    def status_unknown(self, client: str, message: Message, refusal: Refusal) -> None:
        fields = message.fields
        session = self._sessions[client]
        body = (
            f"37={_NO_ORDER_ID}\x0111={fields[tags.CL_ORD_ID]}\x0117={self._take_exec_id()}\x01"
            f"{_kind_text(session, _ORDER_STATUS, _REJECTED)}55={fields.get(tags.SYMBOL, NO_SYMBOL)}\x01"
            f"54={fields.get(tags.SIDE, '1')}\x0138=0\x0114=0\x01151=0\x016=0\x0160={self._time_text}\x01"
            f"{_request_id_text(message)}{_rejection_text(refusal)}"
        )
        header = routing_text(
            fields.get(tags.ON_BEHALF_OF_COMP_ID, ""),
            fields.get(tags.SENDER_SUB_ID, ""),
            fields.get(tags.TARGET_SUB_ID, ""),
            session.route,
        )
        session.send("8", body, header)

    def _report(self, order: Order, cl_ord_id: str, exec_type: str, status: str, particulars: str) -> None:
        session = self._sessions[order.client]
        leaves = 0 if status == _REJECTED else order.leaves
        body = (
            f"37={_order_id(order)}\x0111={cl_ord_id}\x0117={self._take_exec_id()}\x01"
            f"{_kind_text(session, exec_type, status)}{terms_text(order.terms)}"
            f"14={order.filled}\x01151={leaves}\x016={average_text(order.filled_value, order.filled)}\x01"
            f"60={self._time_text}\x01{particulars}"
        )
        session.send("8", body, _header(session, order.terms))

    def _report_leg(self, order: Order, status: str, fill: Fill, leg: Leg, price: int) -> None:
        session = self._sessions[order.client]
        terms = order.terms
        ratio = abs(leg.ratio)
        side = "1" if (leg.ratio > 0) == (terms.side is Side.BUY) else "2"
        reference = f"654={leg.reference}\x01" if leg.reference else ""
        body = (
            f"37={_order_id(order)}\x0111={order.cl_ord_id}\x0117={self._take_exec_id()}\x01"
            f"{_kind_text(session, _TRADE, status)}{account_text(terms)}{series_text(leg.series, '')}"
            f"442=2\x01{reference}54={side}\x0138={terms.quantity * ratio}\x0114={order.filled * ratio}\x01"
            f"151={order.leaves * ratio}\x016={price_text(price)}\x0160={self._time_text}\x01"
            f"{_trade_text(fill, fill.quantity * ratio, price)}"
        )
        session.send("8", body, _header(session, terms))

    def _take_exec_id(self) -> int:
        self.next_exec_id += 1
        return self.next_exec_id - 1


def _speaks_fix42(session: Session) -> bool:
    return session.config.dictionary.begin_string == "FIX.4.2"


def _kind_text(session: Session, exec_type: str, status: str) -> str:
    """What happened and where the order stands, from FIX 4.4's terms into the session's."""
    if not _speaks_fix42(session):
        return f"150={exec_type}\x0139={status}\x01"
    if exec_type == _ORDER_STATUS:
        return f"20=3\x01150={status}\x0139={status}\x01"
    return f"20=0\x01150={status if exec_type == _TRADE else exec_type}\x0139={status}\x01"


def _status(order: Order) -> str:
    return _PARTIALLY_FILLED if order.status is Status.OPEN and order.filled else _STATUSES[order.status]


def _order_id(order: Order) -> str:
    return str(order.id) if order.id else _NO_ORDER_ID


def _header(session: Session, terms: Terms) -> str:
    return routing_text(terms.efid, terms.sender_sub_id, terms.target_sub_id, session.route)


def _trade_text(fill: Fill, quantity: int, price: int) -> str:
    return (
        f"32={quantity}\x0131={price_text(price)}\x0175={fill.trade_date}\x01"
        f"336={_SESSION_IDS[fill.session]}\x019730={_LIQUIDITY_CODES[fill.liquidity]}\x01"
    )


def _rejection_text(refusal: Refusal) -> str:
    return f"103={_ORD_REJ_REASONS.get(refusal.reason.code, '0')}\x01{text_field(refusal.text)}"


def _request_id_text(request: Message | None) -> str:
    request_id = "" if request is None else request.fields.get(tags.ORD_STATUS_REQ_ID, "")
    return f"790={request_id}\x01" if request_id else ""
