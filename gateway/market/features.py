"""What an order asks for, by the names that a class's `disabled` setting uses."""

from typing import Final

from gateway.model.terms import Instructions, OrderType, TimeInForce

_ORDER_TYPES: Final = {each: each.value for each in OrderType}
_TIMES_IN_FORCE: Final = {each: each.name.lower() for each in TimeInForce}
# By field of `Instructions`. The other fields are details of these.
INSTRUCTION_NAMES: Final = {
    "all_or_none": "all_or_none",
    "minimum_quantity": "minimum_quantity",
    "max_floor": "reserve",
    "post_only": "post_only",
    "price_adjust": "price_adjust",
    "prevention": "trade_prevention",
    "attributable": "attributable",
    "compression": "compression",
    "direct_to_par": "direct_to_par",
    "delta_adjusted": "delta_adjusted",
    "index_combo": "index_combo",
    "coa": "coa",
    "auction_id": "auction_response",
    "cross_id": "cross",
    "quote_id": "bulk_message",
    "complex_only": "complex_only",
}
FEATURES: Final = frozenset([*_ORDER_TYPES.values(), *_TIMES_IN_FORCE.values(), *INSTRUCTION_NAMES.values()])


def features_of(
    order_type: OrderType, time_in_force: TimeInForce, instructions: Instructions | None
) -> list[str]:
    """The order's type, its time in force, and every instruction that is set."""
    features = [_ORDER_TYPES[order_type], _TIMES_IN_FORCE[time_in_force]]
    if instructions is not None:
        features += [name for field, name in INSTRUCTION_NAMES.items() if getattr(instructions, field)]
    return features
