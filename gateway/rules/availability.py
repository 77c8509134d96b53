"""Checks that an order asks only for what is on offer."""

from typing import Final

from gateway.market.names import SESSION_NAMES
from gateway.model.reasons import NOT_AVAILABLE, Refusal
from gateway.rules.context import CheckContext

# Features that the embedded book lacks, with their names in a refusal.
NOT_BUILT: Final = {"delta_adjusted": "delta-adjusted orders"}
NOT_BUILT_FOR_SPREADS: Final = {
    "stop": "stop spreads",
    "stop_limit": "stop-limit spreads",
    "all_or_none": "all-or-none spreads",
    "minimum_quantity": "minimum quantity spreads",
    "price_adjust": "Price Adjust spreads",
}
# Cboe offers these, so they are forwarded to a downstream venue.
LEFT_TO_A_VENUE: Final = frozenset({"delta_adjusted", "all_or_none"})


def fields_supported(context: CheckContext) -> Refusal | None:
    """Refuse a field that the gateway does not support, or that only a downstream venue does."""
    request = context.request
    if request.unserved is None and request.venue_only and not context.is_forwarded:
        return Refusal(NOT_AVAILABLE, f"{request.venue_only}, which the embedded book does not offer")
    return request.unserved


def features_built(context: CheckContext) -> str | None:
    """An instruction that the book would ignore is refused instead."""
    for feature in context.features:
        missing = NOT_BUILT.get(feature)
        if missing is None and context.legs is not None:
            missing = NOT_BUILT_FOR_SPREADS.get(feature)
        if missing is not None and not (feature in LEFT_TO_A_VENUE and context.is_forwarded):
            return f"Curbgate does not support {missing}"
    return None


def features_enabled(context: CheckContext) -> str | None:
    """Rule 5.30: the exchange chooses what each class offers in each session."""
    disabled = context.settings.disabled
    if not disabled:
        return None
    for feature in context.features:
        if feature in disabled:
            option_class = context.listed_class
            session = SESSION_NAMES[option_class.phase.settings_session]
            return f"{feature} is turned off for {option_class.name} in {session}"
    return None
