"""How a refusal's text names things. The text is ASCII, whatever the client sent."""

from typing import Final

from gateway.model.choices import Eligibility
from gateway.model.series import Series
from gateway.model.terms import OrderType, Terms, TimeInForce
from gateway.model.times import to_eastern

_QUOTED_CHARACTERS: Final = 32

ELIGIBILITY_NAMES: Final = {
    Eligibility.RTH_ONLY: "RTH Only",
    Eligibility.RTH_AND_CURB: "RTH and Curb",
    Eligibility.ALL_SESSIONS: "All Sessions",
}
TYPE_NAMES: Final = {
    OrderType.MARKET: "market",
    OrderType.LIMIT: "limit",
    OrderType.STOP: "stop",
    OrderType.STOP_LIMIT: "stop-limit",
}
TIME_IN_FORCE_NAMES: Final = {
    TimeInForce.DAY: "Day",
    TimeInForce.GTC: "GTC",
    TimeInForce.AT_THE_OPEN: "at-the-open",
    TimeInForce.IOC: "IOC",
    TimeInForce.FOK: "FOK",
    TimeInForce.GTD: "GTD",
    TimeInForce.AT_THE_CLOSE: "at-the-close",
}


def quoted(text: str) -> str:
    """A client's own text: escaped, and cut short if it is long."""
    return ascii(text[:_QUOTED_CHARACTERS]) + ("..." if len(text) > _QUOTED_CHARACTERS else "")


def series_name(series: Series) -> str:
    """Also names a series whose root or expiry no exchange could list."""
    root = series.root
    if root.isascii() and root.isalnum() and len(root) <= _QUOTED_CHARACTERS:
        try:
            return str(series)
        except (ValueError, OverflowError):
            pass
    return f"root {quoted(root)} with expiry {series.expiry}"


def time_name(time_ns: int) -> str:
    moment = to_eastern(time_ns)
    precision = "milliseconds" if moment.microsecond else "seconds"
    return f"{moment.replace(tzinfo=None).isoformat(' ', precision)} ET"


def expiry_field(terms: Terms) -> str:
    return "ExpireDate(432)" if terms.expire_date else "ExpireTime(126)"
