"""Checks that an order's time in force suits it, and leaves it a chance to trade (Rule 5.6(d))."""

from gateway.market.names import SESSION_NAMES
from gateway.model.choices import OrderType, TimeInForce, covers, is_standing
from gateway.model.times import NEVER
from gateway.rules.context import CheckContext
from gateway.rules.wording import (
    ELIGIBILITY_NAMES,
    TIME_IN_FORCE_NAMES,
    TYPE_NAMES,
    expiry_field,
    time_name,
)


def par_not_ioc(context: CheckContext) -> str | None:
    """Rule 5.6."""
    if context.time_in_force is TimeInForce.IOC and context.is_for_par:
        return "a Direct to PAR order waits for a floor broker, and this one is IOC"
    return None


def time_in_force_suits_order(context: CheckContext) -> str | None:
    """Rule 5.6(d)."""
    time_in_force = context.time_in_force
    if time_in_force is TimeInForce.DAY:
        return None
    standing = is_standing(time_in_force)
    if context.order_type in (OrderType.STOP, OrderType.STOP_LIMIT) and not standing:
        limit = f"a {TYPE_NAMES[context.order_type]} order must be Day, GTC or GTD"
    elif context.legs is not None and time_in_force in (TimeInForce.FOK, TimeInForce.AT_THE_CLOSE):
        limit = "a spread may not be FOK or at-the-close"
    elif context.order_type is OrderType.MARKET and standing:
        limit = "a market order may not be GTC or GTD"
    else:
        return None
    return f"{limit}, and this one is {TIME_IN_FORCE_NAMES[time_in_force]}"


def expire_time_ahead(context: CheckContext) -> str | None:
    """Rule 5.6(d)."""
    if context.time_in_force is not TimeInForce.GTD:
        return None
    expire_ns = context.terms.expire_ns
    if expire_ns is None:
        return "a GTD order needs an ExpireTime(126)"
    if expire_ns >= NEVER:
        return f"ExpireTime(126) must be before {time_name(NEVER)}; use GTC for an order without an end"
    now_ns = context.market.now_ns
    if expire_ns > now_ns:
        return None
    sent = time_name(expire_ns) if expire_ns >= 0 else "before 1970"
    return (
        f"{expiry_field(context.terms)} is {sent}, and must be after the market time of {time_name(now_ns)}"
    )


def session_left_today(context: CheckContext) -> str | None:
    """Rule 5.6(d). An at-the-close order is a Day order that enters late."""
    if context.time_in_force is not TimeInForce.DAY and context.time_in_force is not TimeInForce.AT_THE_CLOSE:
        return None
    option_class = context.listed_class
    eligibility = context.eligibility
    if option_class.day_ends_ns(eligibility) is not None:
        return None
    return (
        f"{option_class.name} has no session left in this trading day for "
        f"{TIME_IN_FORCE_NAMES[context.time_in_force]} orders marked {ELIGIBILITY_NAMES[eligibility]}"
    )


def can_trade_now(context: CheckContext) -> str | None:
    """Rule 5.6(d)."""
    if (
        context.time_in_force is not TimeInForce.IOC
        and context.time_in_force is not TimeInForce.FOK
        and not context.is_crossed
    ):
        return None
    option_class = context.listed_class
    eligibility = context.eligibility
    session = option_class.trading
    if option_class.halted:
        fault = f"{option_class.name} is halted"
    elif session is None:
        fault = f"{option_class.name} is not trading now"
    elif not covers(eligibility, session):
        fault = f"this one is marked {ELIGIBILITY_NAMES[eligibility]} during {SESSION_NAMES[session]}"
    else:
        return None
    kind = "crossed" if context.is_crossed else TIME_IN_FORCE_NAMES[context.time_in_force]
    return f"{kind} orders cannot wait, and {fault}"


def rotation_ahead(context: CheckContext) -> str | None:
    """Rule 5.31."""
    if context.time_in_force is not TimeInForce.AT_THE_OPEN:
        return None
    option_class = context.listed_class
    eligibility = context.eligibility
    if option_class.rotation_due(eligibility):
        return None
    return (
        f"{option_class.name} has no opening rotation left in this trading day for "
        f"at-the-open orders marked {ELIGIBILITY_NAMES[eligibility]}"
    )
