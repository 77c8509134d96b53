"""Reserve orders."""

from tests.book.venue import VERTICAL, XYZ55, Venue, made


def test_a_refill_goes_to_the_back_and_a_partial_display_survives_a_restart():
    venue = Venue()
    venue.sell("r", 10, "1.00", max_floor=2)
    venue.sell("b", 5, "1.00")
    venue.buy("x", 1, "1.00")
    venue.restart()
    assert made(venue.buy("y", 2, "1.00")) == ["r 1", "b 1"]
    venue.restart()
    assert made(venue.buy("z", 5, "1.00")) == ["b 4", "r 1"]


def test_reserve_trades_in_one_fill_before_a_worse_price_and_counts_for_fok():
    venue = Venue()
    venue.sell("r", 1000, "1.00", max_floor=1)
    venue.sell("worse", 1, "1.01")
    assert made(venue.buy("x", 1001, "1.01", tif="fok")) == ["r 1", "r 999", "worse 1"]


def test_it_takes_with_all_its_size_and_shows_no_more_than_is_left():
    venue = Venue()
    venue.buy("b", 8, "1.00")
    assert venue.sell("r", 10, "1.00", max_floor=3) == ["r accepted", "b 8@1.00 A", "r 8@1.00 R", "r moved"]
    assert venue.orders["r"].display_quantity == 2


def refills(restarts):
    venue = Venue()
    venue.sell("r", 1000, "1.00", max_floor=5, display_range=2)
    sizes = []
    for number in range(60):
        sizes.append(venue.orders["r"].display_quantity)
        venue.buy(f"x{number}", sizes[-1], "1.00")
        if restarts:
            venue.restart()
    return sizes


def test_random_refills_cover_their_range_and_a_restart_changes_none():
    sizes = refills(restarts=False)
    assert sizes[0] == 5
    assert set(sizes) == {3, 4, 5, 6, 7}
    assert refills(restarts=True) == sizes


def test_a_new_max_floor_keeps_priority_and_applies_from_the_next_refill():
    for max_floor, then_shown in ((3, 3), (None, 8)):
        venue = Venue()
        venue.sell("r", 10, "1.00", max_floor=2)
        venue.sell("b", 1, "1.00")
        assert venue.replace("r", 10, "1.00", max_floor=max_floor) == ["r replaced"]
        venue.restart()
        assert made(venue.buy("x", 3, "1.00")) == ["r 2", "b 1"]
        venue.sell("c", 1, "1.00")
        assert made(venue.buy("y", then_shown + 1, "1.00")) == [f"r {then_shown}", "c 1"]


def test_a_first_max_floor_applies_at_once():
    venue = Venue()
    venue.sell("r", 10, "1.00")
    venue.sell("b", 1, "1.00")
    venue.replace("r", 10, "1.00", max_floor=2)
    assert made(venue.buy("x", 3, "1.00")) == ["r 2", "b 1"]


def test_a_lower_quantity_comes_out_of_the_reserve_first():
    venue = Venue()
    venue.sell("r", 10, "1.00", max_floor=4)
    venue.replace("r", 5, "1.00")
    assert venue.orders["r"].display_quantity == 4
    venue.replace("r", 3, "1.00")
    assert venue.orders["r"].display_quantity == 3


def test_another_display_range_or_only_a_new_quote_id_loses_priority():
    for quantity, change, first in (
        (9, {"display_range": 1}, "b 1"),
        (10, {"quote_id": "q2"}, "b 1"),
        (9, {"quote_id": "q2"}, "r 1"),
    ):
        venue = Venue()
        venue.sell("r", 10, "1.00", max_floor=2, quote_id="q1")
        venue.sell("b", 1, "1.00")
        venue.replace("r", quantity, "1.00", **change)
        assert made(venue.buy("x", 1, "1.00")) == [first]


def test_an_opening_counts_reserve_after_displayed_size_and_refills_it():
    venue = Venue("2022-10-12T09:00")
    venue.sell("r", 10, "1.00", max_floor=2)
    venue.sell("b", 3, "1.00")
    venue.buy("x", 8, "1.00")
    sales = [line for line in venue.clock("09:30") if line[0] in "rb"]
    assert sales == ["r moved", "r 2@1.00 C", "b 3@1.00 C", "r 3@1.00 C", "r moved"]
    assert venue.orders["r"].display_quantity == 2


def test_a_spread_can_hold_reserve():
    venue = Venue()
    venue.sell("r", 10, "1.00", VERTICAL, max_floor=2, coa=False)
    venue.sell("b", 1, "1.00", VERTICAL, coa=False)
    assert made(venue.buy("x", 5, "1.00", VERTICAL, coa=False)) == ["r 2", "b 1", "r 2"]


def test_a_resting_spread_that_legs_away_its_display_is_refilled():
    venue = Venue()
    venue.buy("r", 10, "1.20", VERTICAL, max_floor=2, coa=False)
    venue.sell("long", 3, "2.00")
    assert venue.buy("short", 3, "0.80", XYZ55)[-2:] == ["r 3@1.20 R 2.00 0.80", "r moved"]
    assert venue.orders["r"].display_quantity == 2
