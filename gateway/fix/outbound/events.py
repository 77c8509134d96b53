"""What there is to tell a firm, before any dialect has spelled it."""

from typing import Final

from gateway.model.auction import AuctionKind
from gateway.model.fill import Liquidity
from gateway.model.lifecycle import Status
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.model.strategy import Leg
from gateway.model.terms import Terms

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
# ExecTypes only, as FIX 4.4 has them.
RESTATED: Final = "D"
TRADE: Final = "F"
TRADE_CORRECT: Final = "G"
TRADE_CANCEL: Final = "H"
ORDER_STATUS: Final = "I"
MASS_CANCEL_COMPLETE: Final = "M"  # Cboe's
# ExecRestatementReason(378)
CARRIED: Final = "1"
REPRICED: Final = "3"
REDUCED: Final = "5"
PRICE_SLIDE: Final = "6"  # Cboe's
# TradSesStatus(340)
HALTED: Final = "1"
OPEN: Final = "2"
CLOSED: Final = "3"
PRE_OPEN: Final = "4"

_STATUSES: Final = {
    Status.PENDING_NEW: PENDING_NEW,
    Status.OPEN: NEW,
    Status.FILLED: FILLED,
    Status.CANCELLED: CANCELED,
    Status.REJECTED: REJECTED,
}


def status_code(status: Status, filled: int) -> str:
    return PARTIALLY_FILLED if status is Status.OPEN and filled else _STATUSES[status]


class Trade:
    """A fill of an order or of one leg. What is text may be a venue's own, passed on as it came."""

    def __init__(
        self, quantity: int, price: str, trade_date: int, session_id: str, liquidity: Liquidity
    ) -> None:
        self.quantity = quantity
        self.price = price
        self.trade_date = trade_date
        self.session_id = session_id
        self.liquidity = liquidity
        self.cboe_liquidity = ""  # Cboe's code for it; empty if that is not known
        self.match_id = ""
        self.contra_efid = ""
        self.contra_clearing_firm = ""
        self.package_exec_id = 0  # on a spread's fill and its legs'


class Amendment:
    """What a bust or a correction refers to. The report's `trade` has the new size and price."""

    def __init__(self, ref_exec_id: int, quantity: int, price: str, time_text: str, has_legs: bool) -> None:
        self.ref_exec_id = ref_exec_id  # of the fill, or of its latest correction
        # The fill as it was first reported.
        self.quantity = quantity
        self.price = price
        self.time_text = time_text
        self.cl_ord_id = ""  # the order's at the time, if that is known
        self.has_legs = has_legs  # it is a spread's, whose legs were reported and are amended too


class Execution:
    """One ExecutionReport's worth of news about an order."""

    def __init__(self, order: Order, exec_type: str, status: str) -> None:
        self.order = order
        self.exec_type = exec_type
        self.status = status
        self.cl_ord_id = order.cl_ord_id
        self.orig_cl_ord_id = ""
        self.answers_replace = False
        self.cause: Refusal | None = None
        self.text = ""  # a venue's, where there is no `cause`
        self.restatement = ""
        self.trade: Trade | None = None
        self.amendment: Amendment | None = None
        self.leg: Leg | None = None
        self.request_ids = ""  # ready text, in answer to a status request
        # Set as it is sent.
        self.exec_id = 0
        self.time_text = ""
        self.trade_date = 0


class CancelReject:
    def __init__(
        self, order: Order | None, cl_ord_id: str, orig_cl_ord_id: str, is_replace: bool, refusal: Refusal
    ) -> None:
        self.order = order
        self.cl_ord_id = cl_ord_id
        self.orig_cl_ord_id = orig_cl_ord_id
        self.is_replace = is_replace
        self.refusal = refusal


class SessionNotice:
    """Where a class stands, or all the classes on a schedule."""

    def __init__(self, scope: str, is_schedule: bool, session_id: str, state: str, trade_date: int) -> None:
        self.scope = scope
        self.is_schedule = is_schedule
        self.session_id = session_id
        self.state = state
        self.trade_date = trade_date
        self.request_id = ""


def session_state(session_id: str, halted: bool) -> str:
    return HALTED if halted else {"CLOSED": CLOSED, "QUEUING": PRE_OPEN}.get(session_id, OPEN)


class AuctionNotice:
    """It shows the instrument, side, size, price and capacity of `terms`, and the EFID if attributable."""

    def __init__(self, auction_id: str, kind: AuctionKind, terms: Terms, ends_text: str) -> None:
        self.auction_id = auction_id
        self.kind = kind
        self.terms = terms
        self.ends_text = ends_text
        self.has_capacity = True  # a venue on standard FIX 4.2 cannot say
