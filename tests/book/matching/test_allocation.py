"""Who trades how much at one price."""

import pytest

from tests.book.venue import SPX, Venue, made

PRO_RATA = {"allocation": "pro_rata"}
CUSTOMERS = {"customer_priority": True}
LEAD = {"lead_market_maker": "LEAD"}


def venue_with(settings, time="2022-10-12T10:00"):
    return Venue(time, classes={"XYZ": settings, "SPX": settings})


@pytest.mark.parametrize(
    ("sizes", "wanted", "fills"),
    [
        ((30, 10), 8, ["a 6", "b 2"]),
        ((10, 10, 10), 8, ["a 3", "b 3", "c 2"]),
        ((1, 1, 8), 1, ["c 1"]),
        ((3, 5, 2), 5, ["a 2", "b 2", "c 1"]),
        ((3, 5), 9, ["a 3", "b 5"]),
        ((999_999, 999_998), 999_999, ["a 500000", "b 499999"]),
    ],
)
def test_pro_rata_gives_what_is_left_over_to_the_largest_remainders(sizes, wanted, fills):
    venue = venue_with(PRO_RATA)
    for name, size in zip("abc", sizes, strict=False):
        venue.sell(name, size, "1.00")
    assert made(venue.buy("x", wanted, "1.00")) == fills


@pytest.mark.parametrize(
    ("settings", "fills"),
    [
        ({}, ["big 10"]),
        (CUSTOMERS, ["c1 1", "c2 1", "big 8"]),
        (CUSTOMERS | PRO_RATA, ["c1 1", "c2 1", "big 6", "small 2"]),
    ],
)
def test_customers_go_first_where_the_class_says_so(settings, fills):
    venue = venue_with(settings)
    venue.sell("big", 30, "1.00")
    venue.sell("c1", 1, "1.00", capacity="C")
    venue.sell("gone", 1, "1.00", capacity="C")
    venue.sell("small", 10, "1.00", capacity="U")
    venue.sell("c2", 1, "1.00", capacity="C")
    venue.cancel("gone")
    venue.restart()
    assert made(venue.buy("x", 10, "1.00")) == fills


def test_displayed_size_precedes_a_customers_reserve_and_all_or_none_is_last():
    venue = venue_with(CUSTOMERS)
    venue.sell("whole", 2, "1.00", capacity="C", all_or_none=True)
    venue.sell("firm", 4, "1.00", max_floor=1)
    venue.sell("customer", 4, "1.00", capacity="C", max_floor=1)
    assert made(venue.buy("x", 10, "1.00")) == ["customer 1", "firm 1", "customer 3", "firm 3", "whole 2"]


@pytest.mark.parametrize(("others", "share"), [(1, 10), (2, 8), (3, 6), (4, 6)])
def test_the_entitlement_falls_with_competition(others, share):
    venue = venue_with(LEAD)
    for number in range(others):
        venue.sell(f"o{number}", 50, "1.00")
    venue.sell("lead", 50, "1.00", efid="LEAD")
    assert made(venue.buy("x", 21, "1.00")) == [f"lead {share}", f"o0 {21 - share}"]


@pytest.mark.parametrize(
    ("lead_size", "fills"),
    [(10, ["lead 4", "a 2", "b 4"]), (2, ["lead 2", "a 2", "b 6"]), (65, ["a 1", "b 3", "lead 6"])],
)
def test_the_lead_gets_the_greater_of_entitlement_and_base_share_within_its_size(lead_size, fills):
    venue = venue_with(LEAD | PRO_RATA)
    venue.sell("a", 10, "1.00")
    venue.sell("b", 25, "1.00")
    venue.sell("lead", lead_size, "1.00", efid="LEAD")
    assert made(venue.buy("x", 10, "1.00")) == fills


def test_the_entitlement_is_of_what_customers_leave():
    venue = venue_with(LEAD | CUSTOMERS)
    venue.sell("a", 10, "1.00")
    venue.sell("lead", 10, "1.00", efid="LEAD")
    venue.sell("c", 4, "1.00", capacity="C")
    assert made(venue.buy("x", 10, "1.00")) == ["c 4", "lead 3", "a 3"]


@pytest.mark.parametrize(
    ("time", "fills"), [("03:00", ["a 4"]), ("16:14", ["lead 2", "a 2"]), ("16:15", ["a 4"])]
)
def test_there_is_no_entitlement_in_gth_or_curb(time, fills):
    venue = venue_with(LEAD, f"2022-10-12T{time}")
    venue.sell("a", 10, "1.00", SPX, sessions="A")
    venue.sell("lead", 10, "1.00", SPX, sessions="A", efid="LEAD")
    assert made(venue.buy("x", 4, "1.00", SPX, sessions="A")) == fills


def test_an_opening_shares_the_last_price_by_the_class_allocation_without_entitlement():
    venue = venue_with(LEAD | CUSTOMERS | PRO_RATA, "2022-10-12T09:00")
    venue.sell("big", 30, "1.00")
    venue.sell("lead", 10, "1.00", efid="LEAD")
    venue.sell("c", 2, "1.00", capacity="C")
    venue.sell("better", 1, "0.99")
    venue.buy("x", 11, "1.00")
    assert venue.clock("09:30")[2::2] == ["better 1@1.00 C", "c 2@1.00 C", "big 6@1.00 C", "lead 2@1.00 C"]


def test_both_sides_of_a_trade_share_an_id_that_a_restart_does_not_reuse():
    venue = Venue()
    venue.sell("a", 1, "1.00")
    venue.sell("b", 2, "1.00")
    venue.buy("x", 2, "1.00")
    venue.restart()
    venue.buy("y", 1, "1.00")
    assert [fill.trade_id for _, fill in venue.events.fills] == [1, 1, 2, 2, 3, 3]
