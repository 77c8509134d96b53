"""The choices that an order makes. Journals store these values: add to them, never rename.

They are kept apart from the Structs so that they can be compiled, which makes each member a constant.
"""

from enum import StrEnum


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"


class OrderType(StrEnum):
    MARKET = "market"
    LIMIT = "limit"
    STOP = "stop"
    STOP_LIMIT = "stop_limit"


class TimeInForce(StrEnum):
    DAY = "day"
    GTC = "gtc"
    AT_THE_OPEN = "opg"
    IOC = "ioc"
    FOK = "fok"
    GTD = "gtd"
    AT_THE_CLOSE = "atc"


def is_standing(time_in_force: TimeInForce) -> bool:
    """GTC or GTD: the order may outlive its trading day."""
    return time_in_force is TimeInForce.GTC or time_in_force is TimeInForce.GTD


class Capacity(StrEnum):
    CUSTOMER = "C"
    PROFESSIONAL = "U"
    FIRM = "F"
    BROKER_DEALER = "B"
    MARKET_MAKER = "M"
    AWAY_MARKET_MAKER = "N"
    JOINT_BACK_OFFICE = "J"
    AFFILIATE = "L"


class PreventionMode(StrEnum):
    CANCEL_NEWEST = "N"
    CANCEL_OLDEST = "O"
    CANCEL_BOTH = "B"
    CANCEL_SMALLEST = "S"
    DECREMENT = "D"
    DECREMENT_LEAVES = "d"  # OrderQty stays as it was


class TradingSession(StrEnum):
    GTH = "gth"  # Global Trading Hours: overnight
    RTH = "rth"  # Regular Trading Hours
    CURB = "curb"  # after the close


class Eligibility(StrEnum):
    """The sessions in which an order may trade (Rule 5.6(c))."""

    RTH_ONLY = "R"
    RTH_AND_CURB = "B"
    ALL_SESSIONS = "A"


def covers(eligibility: Eligibility, session: TradingSession) -> bool:
    if session is TradingSession.RTH or eligibility is Eligibility.ALL_SESSIONS:
        return True
    return session is TradingSession.CURB and eligibility is Eligibility.RTH_AND_CURB
