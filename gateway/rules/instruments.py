"""Checks on what is traded: the series, or the legs of a spread."""

from math import gcd
from typing import Final

from gateway.market.series.shapes import holds_combo
from gateway.model.strategy import Leg
from gateway.rules.context import CheckContext
from gateway.rules.wording import ELIGIBILITY_NAMES, series_name, time_name

MIN_LEGS: Final = 2
MAX_LEGS: Final = 16
MAX_RATIO: Final = 10_000  # bounds the search for leg prices
MAX_EXTENDED_RATIO: Final = 3


def series_listed(context: CheckContext) -> str | None:
    if context.unlisted is not None:
        return f"{series_name(context.unlisted)} is not listed"
    if context.legs is None and not context.listings:
        return "the order names no series"
    return None


def legs_form_strategy(context: CheckContext) -> str | None:
    """Rule 5.33."""
    legs = context.legs
    if legs is None:
        return None
    if not MIN_LEGS <= len(legs) <= MAX_LEGS:
        return f"a spread has {MIN_LEGS} to {MAX_LEGS} legs, and this one has {len(legs)}"
    return _repeated_series(legs) or _second_underlying(context) or _common_factor(legs) or _huge_ratio(legs)


def _repeated_series(legs: tuple[Leg, ...]) -> str | None:
    series = [leg.series for leg in legs]
    if len(set(series)) == len(series):
        return None
    return f"{max(series, key=series.count)} is in more than one leg"


def _second_underlying(context: CheckContext) -> str | None:
    first = context.listed_class
    for listing in context.listings:
        if listing.option_class is not first:
            return f"the legs need one underlying, and have {first.name} and {listing.option_class.name}"
    return None


def _common_factor(legs: tuple[Leg, ...]) -> str | None:
    ratios = [abs(leg.ratio) for leg in legs]
    factor = gcd(*ratios)
    if factor == 1:
        return None
    sent = ":".join([str(ratio) for ratio in ratios])
    lowest = ":".join([str(ratio // factor) for ratio in ratios])
    return f"the ratios are {sent}, and must be in lowest terms, {lowest}"


def _huge_ratio(legs: tuple[Leg, ...]) -> str | None:
    largest = largest_ratio(legs)
    return None if largest <= MAX_RATIO else f"LegRatioQty(623) is {largest}, and must be at most {MAX_RATIO}"


def largest_ratio(legs: tuple[Leg, ...]) -> int:
    largest = 0
    for leg in legs:
        largest = max(largest, abs(leg.ratio))
    return largest


def series_trading(context: CheckContext) -> str | None:
    """Rule 5.1."""
    for listing in context.listings:
        if context.market.now_ns >= listing.stops_at_ns:
            return f"{listing.series} stopped trading at {time_name(listing.stops_at_ns)}"
    return None


def extended_ratio(context: CheckContext) -> str | None:
    """Rule 5.33: outside RTH, a spread's ratio is limited unless it is an Index Combo."""
    legs = context.legs
    if legs is None or not context.is_extended_hours:
        return None
    ratios = [abs(leg.ratio) for leg in legs]
    if max(ratios) <= MAX_EXTENDED_RATIO * min(ratios):
        return None
    is_combo = context.instructions is not None and context.instructions.index_combo
    if is_combo and holds_combo(legs, context.listings):
        return None
    hint = (
        "; an Index Combo needs a call and an opposite put of one expiry, strike and size" if is_combo else ""
    )
    return (
        f"a spread marked {ELIGIBILITY_NAMES[context.eligibility]} may have legs up to "
        f"{MAX_EXTENDED_RATIO}:1, and this one has {max(ratios)}:{min(ratios)}{hint}"
    )


def not_closing_only(context: CheckContext) -> str | None:
    """A closing-only series takes no opening order. A market maker's that says neither passes."""
    for index, listing in enumerate(context.listings):
        if listing.closing_only and (
            context.terms.opens if context.legs is None else context.legs[index].opens
        ):
            return f"{listing.series} takes closing orders only, and this one opens"
    return None
