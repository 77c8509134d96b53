from itertools import permutations

from gateway.model.canonical import canonical
from gateway.model.series import Series
from gateway.model.strategy import Leg, Strategy

LOW, MIDDLE, HIGH = (Series("XYZ", 20221118, True, strike) for strike in (400_000, 600_000, 800_000))


def test_every_order_of_the_legs_and_their_reverse_share_one_strategy():
    butterfly = Strategy((LOW, MIDDLE, HIGH), (1, -2, 1))
    for frame in (1, -1):
        for legs in permutations([Leg(LOW, frame), Leg(MIDDLE, -2 * frame), Leg(HIGH, frame)]):
            assert canonical(legs) == (butterfly, frame)


def test_references_and_open_or_close_do_not_split_a_book():
    books = {canonical((Leg(LOW, 1), Leg(HIGH, -1)))[0]: "vertical"}
    assert books[canonical((Leg(LOW, 1, "a", True), Leg(HIGH, -1, "b", False)))[0]] == "vertical"


def test_other_ratios_or_sides_are_other_strategies():
    strategies = {canonical((Leg(LOW, 1), Leg(HIGH, ratio)))[0] for ratio in (1, -1, 2, -2)}
    assert len(strategies) == 4
