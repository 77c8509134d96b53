"""A venue's message about one order. Any field may be missing or unreadable, and then reads as None."""

import re
from fractions import Fraction
from typing import Final

from gateway.fix import codes
from gateway.fix import fields as tags
from gateway.fix.inbound.numbers import exact
from gateway.model import reasons
from gateway.model.order import Order
from gateway.model.prices import DOLLAR
from gateway.model.reasons import Reason, Refusal
from gateway.model.route import Route
from sessions.codec.field_types import DATE, DECIMAL, is_well_formed

# When the venue is another Curbgate, its Text(58) has a reject's reason, or a status's trade date.
_CURBGATE_REASON: Final = re.compile(r".: ([a-z_]+): ")
_CURBGATE_TRADE_DATE: Final = re.compile(r"\w+ on trade date ([0-9]{8}) ")
_ORD_REJ_REASONS: Final = {
    "1": reasons.UNKNOWN_SERIES,
    "2": reasons.MARKET_CLOSED,
    "4": reasons.SESSION_ENDED,
    "5": reasons.UNKNOWN_ORDER,
    "6": reasons.DUPLICATE_ORDER_ID,
}
_CXL_REJ_REASONS: Final = {"0": reasons.TOO_LATE, "1": reasons.UNKNOWN_ORDER}
_RELAYED_CODES: Final = (tags.ORD_REJ_REASON, tags.SUBREASON)
# Whatever a venue says, an order's value must fit the journal's 64-bit integers.
MAX_QUANTITY: Final = 10**8
MAX_VALUE: Final = 2**62


class VenueReport:
    __slots__ = ("fields", "order", "request", "route")

    def __init__(self, fields: dict[int, str], order: Order, route: Route, request: int) -> None:
        self.fields = fields
        self.order = order
        self.route = route
        self.request = request  # the number of the request whose ClOrdID it carries

    @property
    def cl_ord_id(self) -> str:
        return self.fields.get(tags.CL_ORD_ID, "")

    @property
    def exec_type(self) -> str:
        return self.fields.get(tags.EXEC_TYPE, "")

    @property
    def ord_status(self) -> str:
        return self.fields.get(tags.ORD_STATUS, "")

    @property
    def cum_qty(self) -> int | None:
        return self.size(tags.CUM_QTY)

    @property
    def cum_qty_agrees(self) -> bool:
        """Whether its CumQty is ours. After a bust that came with no totals, the old total agrees too."""
        return self.cum_qty in (self.order.filled, self.order.filled + self.route.busted_without_total)

    @property
    def is_leg(self) -> bool:
        is_spread = self.order.terms.legs is not None
        return is_spread and self.fields.get(tags.MULTI_LEG_REPORTING_TYPE) == codes.LEG_REPORT

    @property
    def is_poss_resend(self) -> bool:
        return self.fields.get(tags.POSS_RESEND) == "Y"

    @property
    def is_flagged_repeat(self) -> bool:
        return self.fields.get(tags.POSS_DUP_FLAG) == "Y" or self.is_poss_resend

    @property
    def answers_change(self) -> bool:
        """Whether it carries the ClOrdID of the cancel or replace that is in flight."""
        return self.request != 0 and self.request == self.route.in_flight and self.order.pending is not None

    def size(self, tag: int) -> int | None:
        scaled = self.price(tag)
        if scaled is None or scaled % DOLLAR != 0 or not 0 <= scaled <= MAX_QUANTITY * DOLLAR:
            return None
        return scaled // DOLLAR

    def price(self, tag: int) -> int | None:
        text = self.fields.get(tag)
        return None if text is None else exact(text)

    def scaled(self, tag: int) -> Fraction | None:
        """A price with any number of decimals, such as an average."""
        text = self.fields.get(tag, "")
        return Fraction(text) * DOLLAR if is_well_formed(DECIMAL, text) else None

    def refusal(self, otherwise: Reason, default_cause: str) -> Refusal:
        """The venue's text under the nearest of our reasons. `default_cause` stands in for a missing text."""
        text = self.fields.get(tags.TEXT, "")
        stated = _CURBGATE_REASON.match(text)
        reason = (
            (None if stated is None else reasons.REASONS.get(stated[1]))
            or _ORD_REJ_REASONS.get(self.fields.get(tags.ORD_REJ_REASON, ""))
            or _CXL_REJ_REASONS.get(self.fields.get(tags.CXL_REJ_REASON, ""))
            or otherwise
        )
        refusal = Refusal(reason, text or Refusal(reason, default_cause).text, relayed=True)
        refusal.venue_codes = {tag: self.fields[tag] for tag in _RELAYED_CODES if tag in self.fields}
        return refusal


def stated_trade_date(fields: dict[int, str]) -> int | None:
    """Some engines write an unset date as the year 1, whose number has too few digits to pass on."""
    text = fields.get(tags.TRADE_DATE, "")
    if not text and (match := _CURBGATE_TRADE_DATE.match(fields.get(tags.TEXT, ""))):
        text = match[1]
    return int(text) if is_well_formed(DATE, text) and not text.startswith("0") else None


def route_of(order: Order) -> Route:
    assert order.route is not None
    return order.route
