"""How the model's choices are spelled on the wire. The dictionaries admit these values and no others."""

from typing import Final

from gateway.model.choices import Eligibility
from gateway.model.terms import Capacity, OrderType, Side, TimeInForce

NO_SYMBOL: Final = "[N/A]"  # the standard's word for it

SIDES: Final = {"1": Side.BUY, "2": Side.SELL}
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

SIDE_CODES: Final = {side: code for code, side in SIDES.items()}
ORDER_TYPE_CODES: Final = {order_type: code for code, order_type in ORDER_TYPES.items()}
TIME_IN_FORCE_CODES: Final = {time_in_force: code for code, time_in_force in TIMES_IN_FORCE.items()}

# TradingSessionID(336), as standard FIX says when an order may trade.
SESSIONS_OF: Final = {
    Eligibility.RTH_ONLY: ("RTH",),
    Eligibility.RTH_AND_CURB: ("RTH", "CURB"),
    Eligibility.ALL_SESSIONS: ("GTH", "RTH", "CURB"),
}
OSI_SOURCE: Final = "8"  # SecurityIDSource(22), "exchange symbol"
MARKET_MAKING: Final = "5"  # OrderRestrictions(529)
