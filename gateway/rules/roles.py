"""Checks on orders with a part to play: halves of a cross, auction responses, and bulk bids and offers."""

from typing import Final

from gateway.model.terms import Capacity, Instructions
from gateway.rules.entry import Entry
from gateway.rules.members import DAY, IOC, LIMIT
from gateway.rules.wording import TIME_IN_FORCE_NAMES, TYPE_NAMES

_MARKS: Final = frozenset({"attributable", "compression", "index_combo", "delta_adjusted"})


class Role:
    __slots__ = ("instructions", "name")

    def __init__(self, name: str, *instructions: str) -> None:
        self.name = name
        self.instructions = _MARKS | frozenset(instructions)  # the features that it may carry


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


def terms_suit_role(entry: Entry) -> str | None:
    role = _role(entry.instructions)
    if role is None:
        return None
    if entry.order_type is not LIMIT:
        return f"{role.name} is a limit order, and this one is a {TYPE_NAMES[entry.order_type]} order"
    if role is _QUOTE and entry.legs is not None:
        return f"{role.name} is for one series, and this one is a spread"
    _, _, *instructions = entry.features
    for instruction in instructions:
        if instruction not in role.instructions:
            return f"{role.name} cannot carry the instruction {instruction}"
    return None


def time_in_force_suits_role(entry: Entry) -> str | None:
    role = _role(entry.instructions)
    if role is None or entry.time_in_force is DAY or entry.time_in_force is IOC:
        return None
    return f"{role.name} must be Day or IOC, and this one is {TIME_IN_FORCE_NAMES[entry.time_in_force]}"


def quote_from_market_maker(entry: Entry) -> str | None:
    if _role(entry.instructions) is not _QUOTE or entry.terms.capacity is Capacity.MARKET_MAKER:
        return None
    return f"{_QUOTE.name} needs capacity M, and this one has {entry.terms.capacity.value}"
