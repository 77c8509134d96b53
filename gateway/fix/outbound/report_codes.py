"""How an order's state, and the reasons for it, are spelled in reports."""

from typing import Final

from gateway.model import reasons
from gateway.model.lifecycle import Status
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from sessions.session import Session
from sessions.wire import text_field

# OrdStatus(39) and ExecType(150) share these.
NEW: Final = "0"
PARTIALLY_FILLED: Final = "1"
FILLED: Final = "2"
CANCELED: Final = "4"
REPLACED: Final = "5"
PENDING_CANCEL: Final = "6"
REJECTED: Final = "8"
PENDING_NEW: Final = "A"
PENDING_REPLACE: Final = "E"
RESTATED: Final = "D"  # an ExecType only
# FIX 4.4 has these ExecTypes, where 4.2 repeats the order's status.
TRADE: Final = "F"
TRADE_CORRECT: Final = "G"
TRADE_CANCEL: Final = "H"
ORDER_STATUS: Final = "I"
# How FIX 4.2 tells those apart: ExecTransType(20).
_TRANSACTIONS: Final = {TRADE: "0", TRADE_CANCEL: "1", TRADE_CORRECT: "2", ORDER_STATUS: "3"}

_STATUSES: Final = {
    Status.PENDING_NEW: PENDING_NEW,
    Status.OPEN: NEW,
    Status.FILLED: FILLED,
    Status.CANCELLED: CANCELED,
    Status.REJECTED: REJECTED,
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
# ExecRestatementReason(378)
_CARRIED: Final = "1"
_REPRICED: Final = "3"
_REDUCED: Final = "5"


def speaks_fix42(session: Session) -> bool:
    return session.begin_string == "FIX.4.2"


def kind_text(session: Session, exec_type: str, status: str) -> str:
    """What happened and where the order stands, from FIX 4.4's terms into the session's."""
    if not speaks_fix42(session):
        return f"150={exec_type}\x0139={status}\x01"
    transaction = _TRANSACTIONS.get(exec_type)
    if transaction is not None:
        return f"20={transaction}\x01150={status}\x0139={status}\x01"
    if exec_type == REPLACED and status == NEW:
        status = REPLACED  # which outranks New in 4.2, and is gone from 4.4
    return f"20=0\x01150={exec_type}\x0139={status}\x01"


def status_code(order: Order) -> str:
    return PARTIALLY_FILLED if order.status is Status.OPEN and order.filled else _STATUSES[order.status]


def rejection_text(refusal: Refusal) -> str:
    return f"103={_ORD_REJ_REASONS.get(refusal.reason.code, '0')}\x01{text_field(refusal.text)}"


def change_rejection_text(refusal: Refusal) -> str:
    return f"102={_CXL_REJ_REASONS.get(refusal.reason.code, '2')}\x01{text_field(refusal.text)}"


def restatement_text(cause: Refusal | None) -> str:
    if cause is None:
        return f"378={_CARRIED}\x01"
    return f"378={_REDUCED if cause.reason is reasons.SELF_TRADE else _REPRICED}\x01{text_field(cause.text)}"
