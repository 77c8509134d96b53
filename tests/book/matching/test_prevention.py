"""Match trade prevention."""

import pytest

from tests.book.venue import VERTICAL, Venue, made


@pytest.mark.parametrize(
    ("mode", "size", "events"),
    [
        ("N", 3, ["new self_trade"]),
        ("O", 3, ["old self_trade"]),
        ("B", 3, ["old self_trade", "new self_trade"]),
        ("S", 3, ["new self_trade"]),
        ("S", 5, ["old self_trade", "new self_trade"]),
        ("S", 7, ["old self_trade"]),
        ("D", 3, ["old restated 2@1.00", "new self_trade"]),
        ("D", 5, ["old self_trade", "new self_trade"]),
        ("D", 7, ["old self_trade", "new restated 2@1.00"]),
    ],
)
@pytest.mark.parametrize("options", [{}, {"max_floor": 1}, {"on": VERTICAL, "coa": False}])
def test_the_incoming_orders_mode_decides(mode, size, events, options):
    venue = Venue()
    venue.sell("old", 5, "1.00", prevent="BF", **options)
    lines = venue.buy("new", size, "1.00", prevent=f"{mode}F", **options)
    assert [line for line in lines[1:] if line != "new moved"] == events


@pytest.mark.parametrize(
    ("resting", "incoming", "is_prevented"),
    [
        ({"prevent": "NF", "efid": "TWO"}, "NF", True),
        ({"prevent": "NF", "client": "OTHER"}, "NF", False),
        ({"prevent": "NF", "efid": "TWO"}, "NM", False),
        ({"prevent": "NM", "client": "OTHER"}, "NM", True),
        ({"prevent": "NF1"}, "NF1", True),
        ({"prevent": "NF1"}, "NF", True),
        ({"prevent": "NF1"}, "NF2", False),
        ({}, "NF", False),
        ({"prevent": "NF"}, None, False),
    ],
)
def test_whose_orders_conflict(resting, incoming, is_prevented):
    venue = Venue()
    venue.sell("old", 1, "1.00", **resting)
    assert ("new self_trade" in venue.buy("new", 1, "1.00", prevent=incoming)) == is_prevented


def sandwich(**settings):
    venue = Venue(classes={"XYZ": settings})
    venue.sell("a", 2, "1.00")
    venue.sell("own", 2, "1.00", prevent="NF")
    venue.sell("b", 2, "1.00")
    return venue


def test_a_decremented_order_keeps_its_place_through_a_restart():
    venue = sandwich()
    assert venue.buy("x", 3, "1.00", prevent="DF")[3:] == ["own restated 1@1.00", "x self_trade"]
    venue.restart()
    assert venue.orders["own"].terms.quantity == 1
    assert made(venue.buy("y", 3, "1.00")) == ["own 1", "b 2"]


@pytest.mark.parametrize("whole", [{"tif": "fok"}, {"all_or_none": True}])
@pytest.mark.parametrize(
    ("mode", "size", "fills"),
    [("N", 2, ["a 2"]), ("N", 3, []), ("O", 4, ["a 2", "b 2"]), ("O", 5, []), ("S", 4, []), ("D", 6, [])],
)
def test_a_whole_order_fills_whole_or_touches_nothing(whole, mode, size, fills):
    venue = sandwich()
    assert made(venue.buy("x", size, "1.00", prevent=f"{mode}F", **whole)) == fills
    assert venue.orders["own"].leaves == (0 if len(fills) == 2 else 2)


@pytest.mark.parametrize(("minimum", "fills"), [(3, ["a 2", "b 1"]), (4, [])])
def test_a_decrement_does_not_count_towards_a_minimum(minimum, fills):
    assert made(sandwich().buy("x", 5, "1.00", tif="ioc", prevent="DF", minimum_quantity=minimum)) == fills


def test_under_pro_rata_prevention_acts_first():
    events = sandwich(allocation="pro_rata").buy("x", 4, "1.00", prevent="DF")
    assert events[1:3] == ["own self_trade", "x restated 2@1.00"]
    assert made(events) == ["a 1", "b 1"]


def test_it_is_not_enforced_in_a_rotation():
    venue = Venue("2022-10-12T09:00")
    venue.sell("s", 1, "1.00", prevent="NF")
    venue.buy("b", 1, "1.00", prevent="NF")
    assert venue.clock("09:30") == ["XYZ opened", "b 1@1.00 C", "s 1@1.00 C"]
