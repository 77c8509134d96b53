"""The three trading sessions, and which of them an order may trade in (Rule 5.6(c))."""

from enum import StrEnum


class TradingSession(StrEnum):
    GTH = "gth"
    RTH = "rth"
    CURB = "curb"


class Eligibility(StrEnum):
    RTH_ONLY = "R"
    RTH_AND_CURB = "B"
    ALL_SESSIONS = "A"


def covers(eligibility: Eligibility, session: TradingSession) -> bool:
    if session is TradingSession.RTH or eligibility is Eligibility.ALL_SESSIONS:
        return True
    return session is TradingSession.CURB and eligibility is Eligibility.RTH_AND_CURB
