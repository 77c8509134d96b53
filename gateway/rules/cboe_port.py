"""What Cboe's FIX port refuses beyond the rulebook. It applies to clients and venues in Cboe's dialect."""

import re
from typing import Final

from gateway.model.terms import PreventionMode, Terms, TimeInForce
from gateway.rules.context import CheckContext
from gateway.rules.wording import quoted

_CL_ORD_ID: Final = re.compile(r"""(?!~)[^\x00-\x20\x7f-\xff,;|@"]{1,20}""")
_CLASSES_WITHOUT_RESERVE: Final = ("SPX", "VIX", "XSP", "RUT")
_SPREAD_PREVENTION: Final = (
    PreventionMode.CANCEL_NEWEST,
    PreventionMode.CANCEL_OLDEST,
    PreventionMode.CANCEL_BOTH,
)


def cl_ord_id_fault(cl_ord_id: str) -> str | None:
    if _CL_ORD_ID.fullmatch(cl_ord_id):
        return None
    return (
        f"ClOrdID(11) is {quoted(cl_ord_id)}, and Cboe's port takes 1 to 20 characters of ASCII 33 to 126, "
        'without , ; | @ or " and not starting with ~'
    )


def accepted_by_port(context: CheckContext) -> str | None:
    return port_fault(context.terms, context.listed_class.name) if context.client.speaks_cboe else None


def port_fault(terms: Terms, class_name: str) -> str | None:
    asked = terms.instructions
    if asked is None:
        return None
    is_ioc = terms.time_in_force is TimeInForce.IOC
    if asked.max_floor and not is_ioc and class_name in _CLASSES_WITHOUT_RESERVE:
        return f"Cboe's port takes no MaxFloor(111) in {class_name}; leave it out"
    if terms.legs is None:
        return None
    if asked.all_or_none and (terms.time_in_force is not TimeInForce.DAY or asked.coa is False):
        return "Cboe's port takes ExecInst(18) G on a spread only if it is Day and may start a COA"
    if asked.prevention is not None and asked.prevention.mode not in _SPREAD_PREVENTION:
        return "Cboe's port takes PreventMatch(7928) on a spread only if it starts with N, O or B"
    return None
