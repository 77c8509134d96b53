"""What there is to tell a firm, before it is written in any dialect."""

from typing import Final

from gateway.fix import codes
from gateway.model.auction import AuctionKind
from gateway.model.fill import Liquidity
from gateway.model.lifecycle import Status
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.model.strategy import Leg
from gateway.model.terms import Terms

_STATUSES: Final = {
    Status.PENDING_NEW: codes.PENDING_NEW,
    Status.OPEN: codes.NEW,
    Status.FILLED: codes.FILLED,
    Status.CANCELLED: codes.CANCELED,
    Status.REJECTED: codes.REJECTED,
}
_SESSION_STATES: Final = {"CLOSED": codes.CLOSED, "QUEUING": codes.PRE_OPEN}


def status_code(status: Status, filled: int) -> str:
    return codes.PARTIALLY_FILLED if status is Status.OPEN and filled else _STATUSES[status]


class Trade:
    """A fill of an order or of one leg. The text attributes may be a venue's own, passed on unchanged."""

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
    """The content of one ExecutionReport."""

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
        self.request_ids = ""  # `tag=value` text that identifies the status request being answered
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
    """The trading state of a class, or of all the classes on a schedule."""

    def __init__(self, scope: str, is_schedule: bool, session_id: str, state: str, trade_date: int) -> None:
        self.scope = scope
        self.is_schedule = is_schedule
        self.session_id = session_id
        self.state = state
        self.trade_date = trade_date
        self.request_id = ""


def session_state(session_id: str, halted: bool) -> str:
    return codes.HALTED if halted else _SESSION_STATES.get(session_id, codes.OPEN)


class AuctionNotice:
    """It shows the instrument, side, size, price and capacity of `terms`, and the EFID if attributable."""

    def __init__(self, auction_id: str, kind: AuctionKind, terms: Terms, ends_text: str) -> None:
        self.auction_id = auction_id
        self.kind = kind
        self.terms = terms
        self.ends_text = ends_text
        self.has_capacity = True  # a venue on standard FIX 4.2 cannot say
