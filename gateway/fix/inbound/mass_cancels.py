"""Reads MassCancelInst(7700), and writes the summary that answers it."""

import re
from typing import Final

from gateway.fix.outbound.report_codes import CANCELED, kind_text
from gateway.fix.outbound.report_text import NO_SYMBOL
from gateway.model.order import Order
from gateway.model.reasons import INVALID_ORDER, Refusal
from gateway.model.terms import TimeInForce
from sessions.session import Session
from sessions.wire import quote

_LETTERS: Final = re.compile(r"[AF][MSB][NL][BSC][CP]")
_DEFAULTS: Final = "AMNBC"
_FORM: Final = "A or F, then optionally M, S or B; N or L; B, S or C; and C or P"
_COMPLETE: Final = "M"  # an ExecType(150)


class MassCancel:
    def __init__(self, letters: str) -> None:
        scope, reports, lockout, kind, standing = list(letters)
        self.is_for_efid = scope == "F"
        self.reports_each = reports != "S"
        self.reports_summary = reports != "M"
        self.locks_out = lockout == "L"
        self._takes_simple = kind != "C"
        self._takes_complex = kind != "S"
        self._keeps_standing = standing == "P"

    def takes(self, order: Order) -> bool:
        terms = order.terms
        if self._keeps_standing and terms.time_in_force in (TimeInForce.GTC, TimeInForce.GTD):
            return False
        return self._takes_simple if terms.legs is None else self._takes_complex


def decode_mass_cancel(text: str) -> MassCancel | Refusal:
    letters = text + _DEFAULTS[len(text) :]
    if _LETTERS.fullmatch(letters):
        return MassCancel(letters)
    return Refusal(INVALID_ORDER, f"MassCancelInst(7700) must be {_FORM}, and is {quote(text)}")


def summary_text(session: Session, cl_ord_id: str, mass_cancel_id: str, class_name: str, count: int) -> str:
    """All but ExecID and TransactTime. The zeros and Side are there because every report must have them."""
    return (
        f"37=NONE\x0111={cl_ord_id}\x01{kind_text(session, _COMPLETE, CANCELED)}"
        f"55={class_name or NO_SYMBOL}\x0154=1\x0138=0\x0114=0\x01151=0\x016=0\x01"
        f"7695={mass_cancel_id}\x017696={count}\x01"
    )
