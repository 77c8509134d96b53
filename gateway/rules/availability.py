"""Checks that an order asks only for what is on offer."""

from typing import Final

from gateway.model.terms import Instructions
from gateway.rules.entry import Entry
from gateway.rules.members import LIMIT
from gateway.rules.wording import SESSION_NAMES

# By the names that a class's `disabled` setting uses. Building a feature removes its row.
NOT_BUILT: Final = {
    "stop": "stop orders",
    "stop_limit": "stop-limit orders",
    "all_or_none": "all-or-none orders",
    "minimum_quantity": "minimum quantity orders",
    "max_floor": "reserve orders",
    "post_only": "Post Only orders",
    "price_adjust": "Price Adjust orders",
    "prevention": "orders with match trade prevention",
    "attributable": "attributable orders",
    "compression": "compression orders",
    "delta_adjusted": "delta-adjusted orders",
    "auction_id": "auction responses",
}


def features_built(entry: Entry) -> str | None:
    """An instruction that the book would ignore is refused instead."""
    if entry.order_type is LIMIT and entry.instructions is None:
        return None
    for feature in _features(entry):
        if feature in NOT_BUILT:
            return f"Curbgate does not support {NOT_BUILT[feature]}"
    return None


def features_enabled(entry: Entry) -> str | None:
    """Rule 5.30: the exchange chooses what each class offers in each session."""
    disabled = entry.settings.disabled
    if not disabled:
        return None
    for feature in _features(entry):
        if feature in disabled:
            option_class = entry.listed_class
            session = SESSION_NAMES[option_class.phase.settings_session]
            return f"{feature} is turned off for {option_class.name} in {session}"
    return None


def _features(entry: Entry) -> list[str]:
    """The order's type, its time in force, and every instruction that is set."""
    features = [entry.order_type.value, entry.time_in_force.value]
    if entry.instructions is not None:
        features += [name for name in Instructions.__struct_fields__ if getattr(entry.instructions, name)]
    return features
