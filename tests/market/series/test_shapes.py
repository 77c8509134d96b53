from itertools import permutations, product

import pytest

from gateway.market.series.shapes import Shape, recognise
from gateway.model.strategy import Leg
from tests.market.markets import make_market, series
from tests.rules.entries import RTH, entry, terms


def xyz(legs):
    return legs.replace(":", ":XYZ221118")


def readings(legs, direction=1):
    """What the legs are taken for, in every order."""
    case = entry(terms(legs))
    found = set()
    for pairs in permutations(zip(case.legs, case.listings, strict=True)):
        spread = recognise(tuple(leg for leg, _ in pairs), [listing for _, listing in pairs], direction)
        found.add(spread and (spread.shape, spread.is_buy))
    return found


@pytest.mark.parametrize(
    ("legs", "shape"),
    [
        (xyz("+1:C50 -1:C55"), Shape.VERTICAL),
        (xyz("-1:P50 +1:P55"), Shape.VERTICAL),
        ("+1:SPX221118C4000 -1:SPX221118C4010", Shape.VERTICAL),
        (xyz("+1:C40 -2:C60 +1:C80"), Shape.TRUE_BUTTERFLY),
        (xyz("+1:P40 -2:P60 +1:P80"), Shape.TRUE_BUTTERFLY),
        (xyz("+1:C40 -2:C61 +1:C80"), Shape.SKEWED_BUTTERFLY),
        (xyz("+1:P40 -2:P59 +1:P80"), Shape.SKEWED_BUTTERFLY),
        (xyz("+1:C50 -1:P50 -1:C55 +1:P55"), Shape.BOX),
    ],
)
def test_a_buy_and_its_reverse(legs, shape):
    reverse = legs.translate(str.maketrans("+-", "-+"))
    assert readings(legs) == readings(reverse, -1) == {(shape, True)}
    assert readings(reverse) == readings(legs, -1) == {(shape, False)}


@pytest.mark.parametrize(
    "legs",
    [
        xyz("+1:C50 +1:C55"),
        xyz("+1:C50 -2:C55"),
        xyz("+1:C50 -1:P55"),
        "+1:XYZ221118C50 -1:XYZ221216C55",
        "+1:SPX221118C4000 -1:SPXW221118C4010",
        "+1:VIX221116C20 -1:VIXW221116C20",
        xyz("+1:C40 -2:C59 +1:C80"),
        xyz("+1:P40 -2:P61 +1:P80"),
        xyz("+1:C40 -2:P60 +1:C80"),
        xyz("-2:C40 +1:C60 +1:C80"),
        xyz("+1:C40 -3:C60 +2:C80"),
        xyz("+1:C40 -2:C60 -1:C80"),
        "+1:SPXW221118C4000 -2:SPX221118C4010 +1:SPXW221118C4020",
        xyz("+1:C40 -1:C50 -1:C60 +1:C70"),
        xyz("-1:P40 +1:C50 +1:P60 -1:C70"),
        xyz("+1:C50 +1:P50 -1:C55 -1:P55"),
        xyz("+1:C50 -1:P50 -2:C55 +2:P55"),
        "+1:SPX221118C4000 -1:SPX221118P4000 -1:SPXW221118C4010 +1:SPXW221118P4010",
        xyz("+1:C50 -1:P50 -1:C55 +1:P55 +1:C60"),
    ],
)
def test_legs_that_fit_no_shape(legs):
    assert readings(legs) == readings(legs, -1) == {None}


@pytest.mark.parametrize("right", "CP")
@pytest.mark.parametrize("sizes", [(1, 1), (1, 2, 1)])
def test_the_buys_are_exactly_the_spreads_that_never_pay_out_less_than_nothing(right, sizes):
    names = [f"XYZ221118{right}{strike}" for strike in (40, 50, 55, 60, 80)]
    market = make_market(RTH, names)
    sign = 1 if right == "C" else -1
    for chosen in permutations([series(name) for name in names], len(sizes)):
        for sides in product((1, -1), repeat=len(sizes)):
            legs = tuple(Leg(one, size * side) for one, size, side in zip(chosen, sizes, sides, strict=True))
            payoffs = [
                sum(leg.ratio * max(0, sign * (close * 10_000 - leg.series.strike)) for leg in legs)
                for close in range(0, 200, 5)
            ]
            hedged = sum(leg.ratio for leg in legs) == 0
            peaks_inside = len(legs) == 2 or (min(chosen) < chosen[1] < max(chosen) and sides[1] < 0)
            spread = recognise(legs, [market.listing(one) for one in chosen], 1)
            assert bool(spread and spread.is_buy) == (hedged and peaks_inside and min(payoffs) >= 0), legs
