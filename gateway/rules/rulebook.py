"""The checks in the order they run. The first to fail is the one reported."""

from collections.abc import Callable
from typing import Final

from gateway.market.market import Market
from gateway.model import reasons
from gateway.model.order import Order
from gateway.model.reasons import Reason, Refusal
from gateway.rules import (
    availability,
    crosses,
    fields,
    hours,
    instructions,
    instruments,
    limits,
    price_limits,
    pricing,
    roles,
    time_in_force,
)
from gateway.rules.entry import Entry


class Rule:
    """A check answers None, or the cause of a refusal. It may rely on every check before it.

    A simple order without instructions skips the `rare` ones, which it cannot fail.
    """

    __slots__ = ("check", "rare", "reason")

    def __init__(self, reason: Reason, check: Callable[[Entry], str | None], rare: bool = False) -> None:
        self.reason = reason
        self.check = check
        self.rare = rare


RULES: Final = [
    Rule(reasons.DUPLICATE_ORDER_ID, fields.unused_cl_ord_id),
    Rule(reasons.INVALID_ORDER, fields.cl_ord_id_length),
    Rule(reasons.INVALID_ORDER, fields.size_in_range),
    Rule(reasons.INVALID_ORDER, fields.price_suits_type),
    Rule(reasons.INVALID_ORDER, fields.stop_price_suits_type),
    Rule(reasons.INVALID_ORDER, fields.expire_time_only_with_gtd),
    Rule(reasons.INVALID_ORDER, fields.open_or_close_stated),
    Rule(reasons.INVALID_ORDER, instructions.instructions_agree, rare=True),
    Rule(reasons.INVALID_ORDER, roles.terms_suit_role, rare=True),
    Rule(reasons.UNKNOWN_SERIES, instruments.series_listed),
    Rule(reasons.INVALID_LEGS, instruments.legs_form_strategy, rare=True),
    Rule(reasons.MARKET_CLOSED, hours.entry_window_open),
    Rule(reasons.SERIES_EXPIRED, instruments.series_trading),
    Rule(reasons.CLASS_NOT_ELIGIBLE, hours.class_has_sessions),
    Rule(reasons.MARKET_ORDER_SESSION, hours.market_order_in_rth),
    Rule(reasons.STOP_ORDER_SESSION, hours.stop_order_in_rth),
    Rule(reasons.INSTRUCTION_SESSION, hours.instruction_in_rth),
    Rule(reasons.PAR_SESSION, hours.par_in_rth, rare=True),
    Rule(reasons.PAR_IOC, time_in_force.par_not_ioc, rare=True),
    Rule(reasons.COMPLEX_RATIO, instruments.extended_ratio, rare=True),
    Rule(reasons.NOT_AVAILABLE, availability.features_built, rare=True),
    Rule(reasons.NOT_AVAILABLE, availability.features_enabled),
    Rule(reasons.TIF_NOT_ALLOWED, time_in_force.time_in_force_suits_order),
    Rule(reasons.TIF_NOT_ALLOWED, roles.time_in_force_suits_role, rare=True),
    Rule(reasons.INVALID_EXPIRE_TIME, time_in_force.expire_time_ahead),
    Rule(reasons.SESSION_ENDED, time_in_force.session_left_today),
    Rule(reasons.NOT_OPEN, time_in_force.can_trade_now),
    Rule(reasons.NO_OPENING, time_in_force.rotation_ahead),
    Rule(reasons.DISCLOSURE_MISSING, hours.customer_was_told),
    Rule(reasons.CLOSING_ONLY, instruments.opening_allowed),
    Rule(reasons.PRICE_INCREMENT, pricing.price_on_tick),
    Rule(reasons.PRICE_INCREMENT, pricing.net_price_on_increment, rare=True),
    Rule(reasons.ZERO_PRICE_SPREAD, pricing.zero_priced_buy_cannot_rest, rare=True),
    Rule(reasons.BUY_STRATEGY_PRICE, pricing.all_buys_priced_as_debit, rare=True),
    Rule(reasons.DEBIT_CREDIT, pricing.debit_or_credit_suits_shape, rare=True),
    Rule(reasons.MAX_VALUE, pricing.within_max_value, rare=True),
    Rule(reasons.INVALID_BULK, roles.quote_from_market_maker, rare=True),
    Rule(reasons.EFID_NOT_ALLOWED, limits.efid_allowed),
    Rule(reasons.RESTRICTED_CLASS, limits.class_allowed),
    Rule(reasons.LOCKED_OUT, limits.not_locked_out),
    Rule(reasons.RATE_LIMIT, limits.within_rate),
    Rule(reasons.MAX_ORDER_SIZE, limits.within_order_size),
    Rule(reasons.MAX_OPEN_ORDERS, limits.within_open_orders),
    Rule(reasons.MAX_NOTIONAL, limits.within_notional),
    Rule(reasons.CREDIT_LIMIT, limits.within_credit),
    Rule(reasons.PUT_PRICE, price_limits.put_below_strike),
    Rule(reasons.FAT_FINGER, price_limits.near_opposite_quote),
]
_COMMON_RULES: Final = [rule for rule in RULES if not rule.rare]


def check_entry(entry: Entry) -> Refusal | None:
    """Judge a new order or a replace. A request's flaw is reported in its reason's turn."""
    flaw = entry.request.flaw
    is_plain = flaw is None and entry.legs is None and entry.instructions is None
    for rule in _COMMON_RULES if is_plain else RULES:
        if flaw is not None and flaw.reason is rule.reason:
            break
        cause = rule.check(entry)
        if cause is not None:
            halted = rule.reason is reasons.NOT_OPEN and entry.listed_class.halted
            return Refusal(reasons.HALTED if halted else rule.reason, cause)
    return flaw


def check_cross(agency: Entry, contra: Entry) -> Refusal | None:
    """One refusal answers both halves, so it names the half at fault."""
    contra.agency = agency.terms
    for half, entry in (("agency", agency), ("contra", contra)):
        refusal = check_entry(entry)
        if refusal is not None:
            return Refusal(refusal.reason, f"{half} order: {refusal.cause}")
    cause = crosses.halves_pair_up(agency, contra)
    return None if cause is None else Refusal(reasons.INVALID_ORDER, cause)


def check_cancel(market: Market, order: Order) -> Refusal | None:
    """Rule 5.7: GTC and GTD orders can be cancelled for a while after entry closes."""
    option_class = market.option_class(order.class_name)
    phase = option_class.phase
    if phase.takes_cancels:
        return None
    if not phase.takes_standing_cancels:
        return Refusal(reasons.MARKET_CLOSED, hours.closed_to("cancels", option_class, market))
    if time_in_force.is_standing(order.terms.time_in_force):
        return None
    return Refusal(reasons.MARKET_CLOSED, hours.closed_to("cancels but of GTC and GTD", option_class, market))
