"""The values of FIX fields: the codes for the model's choices, and names for the codes of reports."""

from typing import Final

from gateway.model.choices import Eligibility
from gateway.model.terms import Capacity, OrderType, Side, TimeInForce

NO_SYMBOL: Final = "[N/A]"  # the standard's Symbol(55) for none
NO_ID: Final = "NONE"  # where an OrderID or a ClOrdID is required and there is none

# Side(54) and LegSide(624)
BUY: Final = "1"
SELL: Final = "2"

# The dictionaries admit these codes and no others, so a look-up cannot fail.
SIDES: Final = {BUY: Side.BUY, SELL: Side.SELL}
ORDER_TYPES: Final = {
    "1": OrderType.MARKET,
    "2": OrderType.LIMIT,
    "3": OrderType.STOP,
    "4": OrderType.STOP_LIMIT,
}
TIMES_IN_FORCE: Final = {
    "0": TimeInForce.DAY,
    "1": TimeInForce.GTC,
    "2": TimeInForce.AT_THE_OPEN,
    "3": TimeInForce.IOC,
    "4": TimeInForce.FOK,
    "6": TimeInForce.GTD,
    "7": TimeInForce.AT_THE_CLOSE,
}
CAPACITIES: Final = {capacity.value: capacity for capacity in Capacity}
ELIGIBILITIES: Final = {eligibility.value: eligibility for eligibility in Eligibility}
OPENS: Final[dict[str, bool | None]] = {"O": True, "C": False, "N": None}

SIDE_CODES: Final[dict[Side, str]] = {side: code for code, side in SIDES.items()}
ORDER_TYPE_CODES: Final[dict[OrderType, str]] = {order_type: code for code, order_type in ORDER_TYPES.items()}
TIME_IN_FORCE_CODES: Final[dict[TimeInForce, str]] = {
    time_in_force: code for code, time_in_force in TIMES_IN_FORCE.items()
}

# TradingSessionID(336), as standard FIX says when an order may trade.
SESSIONS_OF: Final = {
    Eligibility.RTH_ONLY: ("RTH",),
    Eligibility.RTH_AND_CURB: ("RTH", "CURB"),
    Eligibility.ALL_SESSIONS: ("GTH", "RTH", "CURB"),
}
OSI_SOURCE: Final = "8"  # SecurityIDSource(22), "exchange symbol"
MARKET_MAKING: Final = "5"  # OrderRestrictions(529)

# OrdStatus(39) and ExecType(150) share these.
NEW: Final = "0"
PARTIALLY_FILLED: Final = "1"
FILLED: Final = "2"
DONE_FOR_DAY: Final = "3"  # only venues send it
CANCELED: Final = "4"
REPLACED: Final = "5"
PENDING_CANCEL: Final = "6"
REJECTED: Final = "8"
PENDING_NEW: Final = "A"
EXPIRED: Final = "C"  # only venues send it
PENDING_REPLACE: Final = "E"

# ExecTypes only, as FIX 4.4 has them.
RESTATED: Final = "D"
TRADE: Final = "F"
TRADE_CORRECT: Final = "G"
TRADE_CANCEL: Final = "H"
ORDER_STATUS: Final = "I"
MASS_CANCEL_COMPLETE: Final = "M"  # Cboe's

# ExecTransType(20), which only FIX 4.2 has.
TRANS_NEW: Final = "0"
TRANS_CANCEL: Final = "1"
TRANS_CORRECT: Final = "2"
TRANS_STATUS: Final = "3"

# MultiLegReportingType(442)
SIMPLE_REPORT: Final = "1"
LEG_REPORT: Final = "2"
SPREAD_REPORT: Final = "3"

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
