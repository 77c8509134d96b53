"""Checks that an order's instructions agree with each other and with the order (Rule 5.6(c))."""

from typing import Final

from gateway.model.terms import Capacity, Instructions, OrderType, Terms, TimeInForce
from gateway.rules.context import CheckContext
from gateway.rules.fields import MAX_CONTRACTS
from gateway.rules.wording import TIME_IN_FORCE_NAMES, TYPE_NAMES, quoted

MAX_CUSTOM_GROUP: Final = 65_535


def instructions_agree(context: CheckContext) -> str | None:
    """Rule 5.6(c)."""
    instructions = context.instructions
    if instructions is None:
        return None
    return (
        _par_conflict(instructions, context.terms)
        or _minimum_conflict(instructions, context.terms)
        or _reserve_conflict(instructions)
        or _post_only_conflict(instructions, context.terms)
        or _spread_conflict(instructions, context.terms)
        or _complex_only_conflict(instructions, context.terms)
        or _out_of_range(instructions)
    )


def _par_conflict(instructions: Instructions, terms: Terms) -> str | None:
    if instructions.direct_to_par and not instructions.workstation:
        return "Direct to PAR needs a workstation in tag 22100"
    if instructions.workstation and not instructions.direct_to_par:
        return f"workstation {quoted(instructions.workstation)} is named, but the order is not Direct to PAR"
    if not instructions.direct_to_par:
        return None
    if terms.stop_price is not None:
        conflict = f"is a {TYPE_NAMES[terms.order_type]} order"
    elif instructions.max_floor:
        conflict = "has a MaxFloor(111)"
    elif instructions.price_adjust:
        conflict = "is marked Price Adjust"
    else:
        return None
    return f"a Direct to PAR order never reaches a book, and this one {conflict}"


def _minimum_conflict(instructions: Instructions, terms: Terms) -> str | None:
    minimum = instructions.minimum_quantity
    if not minimum:
        return None
    if not 0 <= minimum <= terms.quantity:
        return f"MinQty(110) is {minimum}, and must be 0 to the order's size of {terms.quantity}"
    if terms.time_in_force not in (TimeInForce.IOC, TimeInForce.FOK):
        return f"MinQty(110) is for IOC orders, and this one is {TIME_IN_FORCE_NAMES[terms.time_in_force]}"
    return None


def _reserve_conflict(instructions: Instructions) -> str | None:
    """A Max Floor of zero shows the whole order, as if there were none."""
    max_floor = instructions.max_floor or 0
    display_range = instructions.display_range or 0
    if not 0 <= max_floor <= MAX_CONTRACTS:
        return f"MaxFloor(111) is {max_floor}, and must be 0 to {MAX_CONTRACTS}"
    if max_floor == 0:
        return f"DisplayRange(8020) is {display_range}, and needs a MaxFloor(111)" if display_range else None
    if not 0 <= display_range < max_floor:
        return f"DisplayRange(8020) is {display_range}, and must be 0 to {max_floor - 1}, below MaxFloor(111)"
    if instructions.all_or_none:
        return f"an all-or-none order is never displayed, and this one has MaxFloor(111) {max_floor}"
    return None


def _post_only_conflict(instructions: Instructions, terms: Terms) -> str | None:
    if not instructions.post_only:
        return None
    if terms.order_type is not OrderType.LIMIT:
        conflict = f"is a {TYPE_NAMES[terms.order_type]} order"
    elif terms.time_in_force in (TimeInForce.IOC, TimeInForce.FOK, TimeInForce.AT_THE_OPEN):
        conflict = f"is {TIME_IN_FORCE_NAMES[terms.time_in_force]}"
    elif instructions.all_or_none:
        conflict = "is all-or-none, which is never displayed"
    elif instructions.direct_to_par:
        conflict = "is Direct to PAR"
    elif instructions.coa:
        conflict = "asks for a COA"
    else:
        return None
    return f"a Post Only order must rest on the book, and this one {conflict}"


def _spread_conflict(instructions: Instructions, terms: Terms) -> str | None:
    if terms.legs is not None:
        return None
    if instructions.index_combo:
        return "Index Combo (22005) is for spreads, and this is a simple order"
    if instructions.coa is not None:
        return "the COA letter of tag 9303 is for spreads, and this is a simple order"
    if instructions.complex_only:
        return "RoutingInst(9303) D, complex book only, is for spreads, and this is a simple order"
    if instructions.drill_through is not None:
        return "DrillThruProtection(6253) is for spreads, and this is a simple order"
    return None


def _complex_only_conflict(instructions: Instructions, terms: Terms) -> str | None:
    if not instructions.complex_only:
        return None
    if terms.capacity is not Capacity.MARKET_MAKER:
        return f"RoutingInst(9303) D is for capacity M, and this order has {terms.capacity.value}"
    if terms.time_in_force not in (TimeInForce.DAY, TimeInForce.IOC):
        return (
            "RoutingInst(9303) D is for Day and IOC, "
            f"and this order is {TIME_IN_FORCE_NAMES[terms.time_in_force]}"
        )
    return None


def _out_of_range(instructions: Instructions) -> str | None:
    if not 0 <= (instructions.custom_group or 0) <= MAX_CUSTOM_GROUP:
        return f"CustomGroupID(7699) is {instructions.custom_group}, and must be 1 to {MAX_CUSTOM_GROUP}"
    if (instructions.drill_through or 0) < 0:
        return "DrillThruProtection(6253) cannot be below zero"
    return None
