"""Checks on when an order comes, and on the sessions it is marked for."""

from gateway.market.classes.option_class import OptionClass
from gateway.market.market import Market
from gateway.market.names import SESSION_NAMES
from gateway.model.choices import Eligibility, OrderType, TimeInForce, TradingSession
from gateway.model.terms import Capacity, Terms
from gateway.rules.context import CheckContext
from gateway.rules.wording import ELIGIBILITY_NAMES, TYPE_NAMES, time_name


def entry_window_open(context: CheckContext) -> str | None:
    """Rule 5.7."""
    option_class = context.listed_class
    if option_class.phase.takes_orders:
        return None
    return closed_to("orders" if context.replacing is None else "replaces", option_class, context.market)


def closed_to(requests: str, option_class: OptionClass, market: Market) -> str:
    return f"{option_class.name} takes no {requests} at {time_name(market.now_ns)}, outside its entry window"


def class_has_sessions(context: CheckContext) -> str | None:
    """Rule 5.1. All Sessions suits a class with either extra session."""
    if not context.is_extended_hours:
        return None
    option_class = context.listed_class
    eligibility = context.eligibility
    if TradingSession.CURB in option_class.sessions:
        return None
    if eligibility is Eligibility.RTH_AND_CURB:
        lacks = "Curb"
    elif TradingSession.GTH not in option_class.sessions:
        lacks = "GTH or Curb"
    else:
        return None
    marking = ELIGIBILITY_NAMES[eligibility]
    return f"{option_class.name} has no {lacks} session, and the order is marked {marking}"


def market_order_in_rth(context: CheckContext) -> str | None:
    """Rule 5.6(b)."""
    if context.order_type is not OrderType.MARKET:
        return None
    return _outside_rth(context, "market", already_waiting=False)


def stop_order_in_rth(context: CheckContext) -> str | None:
    """Rule 5.6(c)."""
    if context.order_type is not OrderType.STOP and context.order_type is not OrderType.STOP_LIMIT:
        return None
    already_waiting = context.replacing is not None and context.replacing.terms.stop_price is not None
    return _outside_rth(context, TYPE_NAMES[context.order_type], already_waiting)


def instruction_in_rth(context: CheckContext) -> str | None:
    """Rule 5.6(c) and (d)."""
    if context.instructions is None and context.time_in_force is not TimeInForce.AT_THE_CLOSE:
        return None
    kind = _rth_only_kind(context.terms)
    if not kind:
        return None
    already_waiting = context.replacing is not None and _rth_only_kind(context.replacing.terms) == kind
    return _outside_rth(context, kind, already_waiting)


def _rth_only_kind(terms: Terms) -> str:
    instructions = terms.instructions
    if instructions is not None and instructions.all_or_none:
        return "all-or-none"
    if instructions is not None and instructions.delta_adjusted:
        return "delta-adjusted"
    return "at-the-close" if terms.time_in_force is TimeInForce.AT_THE_CLOSE else ""


def par_in_rth(context: CheckContext) -> str | None:
    """Rule 5.6(c). With the floor shut, PAR takes nothing new in GTH either."""
    if not context.is_for_par:
        return None
    before = None if context.replacing is None else context.replacing.terms.instructions
    already_waiting = before is not None and before.direct_to_par
    return _outside_rth(context, "Direct to PAR", already_waiting, waits_in_gth=False)


def _outside_rth(
    context: CheckContext, kind: str, already_waiting: bool, waits_in_gth: bool = True
) -> str | None:
    """An order that already waits for RTH may be replaced in any session, since that adds nothing new."""
    session = context.listed_class.phase.session
    if context.is_extended_hours:
        fault = f"is marked {ELIGIBILITY_NAMES[context.eligibility]}"
    elif session is None or session is TradingSession.RTH or already_waiting:
        return None
    elif session is TradingSession.CURB or not waits_in_gth:
        fault = f"was sent during {SESSION_NAMES[session]}"
    else:
        return None
    return f"{kind} orders trade in RTH only, and this one {fault}"


def extended_hours_disclosed(context: CheckContext) -> str | None:
    """Rule 9.20."""
    if not context.is_extended_hours or context.terms.capacity is not Capacity.CUSTOMER:
        return None
    if context.client.settings.extended_hours_disclosed:
        return None
    return (
        f"a customer order marked {ELIGIBILITY_NAMES[context.eligibility]} needs the extended-hours "
        "disclosure, and this client's extended_hours_disclosed is false"
    )
