"""Recognise a spread by its legs, in any order (Rule 5.34(b)).

Each function takes the legs with their listings, index for index. A `direction` is 1 for a spread
that is bought and -1 for one that is sold, which reverses every leg.
"""

from enum import StrEnum

from gateway.market.series.listing import Listing
from gateway.model.strategy import Leg


class Shape(StrEnum):
    VERTICAL = "vertical"
    TRUE_BUTTERFLY = "true butterfly"
    SKEWED_BUTTERFLY = "skewed butterfly"
    BOX = "box"
    CALENDAR = "calendar"


class Spread:
    """A recognised shape. It is a buy when it holds the side that is worth a debit."""

    __slots__ = ("is_buy", "max_value", "shape")

    def __init__(self, shape: Shape, is_buy: bool, max_value: int | None = None) -> None:
        self.shape = shape
        self.is_buy = is_buy
        self.max_value = max_value  # the gap between strikes, where that is the most it can be worth


def recognise(legs: tuple[Leg, ...], listings: list[Listing], direction: int) -> Spread | None:
    """A vertical, a butterfly or a box: the shapes whose legs all expire together."""
    if not 2 <= len(legs) <= 4:
        return None
    for listing in listings:
        if not _expire_together(listing, listings[0]):
            return None
    rows = [(leg.series.strike, leg.series.is_call, leg.ratio * direction) for leg in legs]
    rows.sort()
    strikes = [row[0] for row in rows]
    calls = [row[1] for row in rows]
    ratios = [row[2] for row in rows]
    if len(legs) == 4:
        return _box(strikes, calls, ratios)
    for index in range(1, len(legs)):
        if calls[index] != calls[0] or strikes[index] == strikes[index - 1]:
            return None
    return _vertical(calls[0], strikes, ratios) if len(legs) == 2 else _butterfly(calls[0], strikes, ratios)


def recognise_calendar(legs: tuple[Leg, ...], listings: list[Listing], direction: int) -> Spread | None:
    """One strike and right at two expiries. A buy is long the later one."""
    if len(legs) != 2 or abs(legs[0].ratio) != 1 or legs[0].ratio != -legs[1].ratio:
        return None
    first, second = listings
    if first.series.strike != second.series.strike or first.series.is_call != second.series.is_call:
        return None
    if _expire_together(first, second):
        return None
    if first.series.expiry == second.series.expiry:
        first_is_later = second.am_settled
    else:
        first_is_later = first.series.expiry > second.series.expiry
    return Spread(Shape.CALENDAR, first_is_later == (legs[0].ratio * direction > 0))


def _expire_together(one: Listing, other: Listing) -> bool:
    """The morning and the afternoon settlement of one date are two expiries."""
    return one.series.expiry == other.series.expiry and one.am_settled == other.am_settled


def _vertical(is_call: bool, strikes: list[int], ratios: list[int]) -> Spread | None:
    if abs(ratios[0]) != 1 or ratios[1] != -ratios[0]:
        return None
    long_the_lower = ratios[0] > 0
    return Spread(Shape.VERTICAL, long_the_lower == is_call, strikes[1] - strikes[0])


def _butterfly(is_call: bool, strikes: list[int], ratios: list[int]) -> Spread | None:
    if ratios not in ([1, -2, 1], [-1, 2, -1]):
        return None
    body_above_middle = 2 * strikes[1] - strikes[0] - strikes[2]
    if body_above_middle == 0:
        return Spread(Shape.TRUE_BUTTERFLY, ratios[0] > 0, strikes[1] - strikes[0])
    # With the body deeper in the money than the middle, the spread can be worth less than nothing.
    if (body_above_middle > 0) == is_call:
        return Spread(Shape.SKEWED_BUTTERFLY, ratios[0] > 0)
    return None


def _box(strikes: list[int], calls: list[bool], ratios: list[int]) -> Spread | None:
    """The legs come as lower put, lower call, higher put, higher call."""
    if not strikes[0] == strikes[1] < strikes[2] == strikes[3] or calls != [False, True, False, True]:
        return None
    if ratios not in ([-1, 1, 1, -1], [1, -1, -1, 1]):
        return None
    return Spread(Shape.BOX, ratios[1] > 0, strikes[2] - strikes[0])


def holds_combo(legs: tuple[Leg, ...], listings: list[Listing]) -> bool:
    """Whether the legs include an Index Combo: a call and an opposite put of one expiry, strike and size."""
    if len(legs) <= 2:
        return False
    for call_index, call in enumerate(legs):
        for put_index, put in enumerate(legs):
            if (
                call.series.is_call
                and not put.series.is_call
                and call.series.strike == put.series.strike
                and call.ratio == -put.ratio
                and _expire_together(listings[call_index], listings[put_index])
            ):
                return True
    return False
