"""Checks on orders with a special role: halves of a cross, auction responses, and bulk bids and offers."""

from typing import Final

from gateway.model.canonical import canonical
from gateway.model.choices import OrderType, TimeInForce
from gateway.model.prices import format_price
from gateway.model.series import Series
from gateway.model.strategy import Strategy
from gateway.model.terms import Capacity, Instructions, Side, Terms
from gateway.rules.context import CheckContext
from gateway.rules.wording import TIME_IN_FORCE_NAMES, TYPE_NAMES, quoted

# Features that any role may carry.
_COMMON_FEATURES: Final = frozenset({"attributable", "compression", "index_combo", "delta_adjusted"})


class Role:
    __slots__ = ("instructions", "name")

    def __init__(self, name: str, *instructions: str) -> None:
        self.name = name
        self.instructions = _COMMON_FEATURES | frozenset(instructions)  # the features that it may carry


_CROSS: Final = Role("half of a cross", "cross")
_RESPONSE: Final = Role("an auction response", "auction_response", "trade_prevention")
_QUOTE: Final = Role("a bulk bid or offer", "bulk_message", "trade_prevention", "post_only", "price_adjust")


def _role(instructions: Instructions | None) -> Role | None:
    if instructions is None:
        return None
    if instructions.cross_id:
        return _CROSS
    if instructions.quote_id:
        return _QUOTE
    return _RESPONSE if instructions.auction_id else None


def terms_suit_role(context: CheckContext) -> str | None:
    role = _role(context.instructions)
    if role is None:
        return None
    if context.order_type is not OrderType.LIMIT:
        return f"{role.name} is a limit order, and this one is a {TYPE_NAMES[context.order_type]} order"
    if role is _QUOTE and context.legs is not None:
        return f"{role.name} is for one series, and this one is a spread"
    _, _, *instructions = context.features
    for instruction in instructions:
        if instruction not in role.instructions:
            return f"{role.name} cannot carry the instruction {instruction}"
    return None


def time_in_force_suits_role(context: CheckContext) -> str | None:
    role = _role(context.instructions)
    if role is None or context.time_in_force is TimeInForce.DAY or context.time_in_force is TimeInForce.IOC:
        return None
    return f"{role.name} must be Day or IOC, and this one is {TIME_IN_FORCE_NAMES[context.time_in_force]}"


def quote_from_market_maker(context: CheckContext) -> str | None:
    if _role(context.instructions) is not _QUOTE or context.terms.capacity is Capacity.MARKET_MAKER:
        return None
    return f"{_QUOTE.name} needs capacity M, and this one has {context.terms.capacity.value}"


# Checks that an agency order and its contras, each valid alone, make a paired cross (Rules 5.37, 5.38).


def halves_pair_up(agency: CheckContext, contras: tuple[CheckContext, ...]) -> str | None:
    """The contras come from one side of one message, so they share an instrument, a side and a price."""
    if not contras:
        return "a cross needs a contra order, and NoSides(552) must be 2"
    cl_ord_ids = [context.request.cl_ord_id for context in (agency, *contras)]
    if len(set(cl_ord_ids)) < len(cl_ord_ids):
        shared = max(cl_ord_ids, key=cl_ord_ids.count)
        return f"each half of a cross needs its own ClOrdID, and both have {quoted(shared)}"
    contra = contras[0]
    instrument, direction = _position(agency.terms)
    contra_instrument, contra_direction = _position(contra.terms)
    if instrument != contra_instrument:
        return "the halves of a cross must be in one series or strategy"
    if direction == contra_direction:
        return "one half of a cross must buy and the other sell, and these are on the same side"
    contra_quantity = sum([each.quantity for each in contras])
    if agency.quantity != contra_quantity:
        return f"the halves of a cross must be of one size, and are {agency.quantity} and {contra_quantity}"
    gap = -_debit(agency.terms) - _debit(contra.terms)
    if gap > 0:
        return f"the halves of a cross must meet in price, and are {format_price(gap)} apart"
    return None


def _position(terms: Terms) -> tuple[Series | Strategy | None, int]:
    """What the order trades, with 1 if it buys that and -1 if it sells it."""
    direction = 1 if terms.side is Side.BUY else -1
    if terms.legs is None:
        return terms.series, direction
    strategy, strategy_sign = canonical(terms.legs)
    return strategy, direction * strategy_sign


def _debit(terms: Terms) -> int:
    price = terms.price or 0
    return price if terms.side is Side.BUY else -price
