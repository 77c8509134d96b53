import pytest

from tests.book.spread_venue import SpreadVenue, quoted_venue
from tests.book.venue import REVERSE, VERTICAL, XYZ, XYZ55, XYZ60


@pytest.fixture
def quoted():
    return quoted_venue()


@pytest.mark.parametrize(
    ("side", "on", "price", "expected"),
    [
        ("sell", VERTICAL, "1.05", "1@1.10 R 2.05 0.95"),
        ("buy", REVERSE, "-1.05", "1@-1.10 R 2.05 0.95"),
        ("buy", f"+1:{XYZ55},-1:{XYZ}", "-1.05", "1@-1.10 R 0.95 2.05"),
        ("sell", f"-1:{XYZ55},+1:{XYZ}", None, "1@1.10 R 0.95 2.05"),
    ],
)
def test_each_client_is_filled_as_it_wrote_its_legs(quoted, side, on, price, expected):
    quoted.buy("b", 1, "1.10", VERTICAL)
    assert getattr(quoted, side)("s", 1, price, on) == ["s accepted", "b 1@1.10 A 2.05 0.95", f"s {expected}"]


def test_selling_the_reverse_is_buying(quoted):
    quoted.buy("b", 1, "1.10", VERTICAL)
    assert quoted.sell("r", 1, "-1.15", REVERSE) == ["r accepted"]
    assert quoted.sell("s", 1, "1.10", VERTICAL)[1].startswith("r 1@-1.15 A")


def test_other_ratios_are_another_book():
    venue = SpreadVenue()
    venue.sell("s", 1, "1.00", VERTICAL)
    assert venue.buy("b", 1, "1.00", f"+1:{XYZ},-2:{XYZ55}") == ["b accepted"]
    assert venue.buy("m", 1, None, f"+1:{XYZ},-1:{XYZ60}") == ["m rejected no_market"]


def test_an_ioc_buy_takes_a_zero_priced_sell():
    venue = SpreadVenue()
    venue.buy("s", 2, "0", REVERSE)
    events = venue.buy("b", 3, "0", VERTICAL, tif="ioc")
    assert events[1:] == ["s 2@0.00 A 0.01 0.01", "b 2@0.00 R 0.01 0.01", "b no_liquidity"]


def test_only_displayed_quotes_bind(quoted):
    quoted.cancel("long-offer")
    quoted.sell("par", 1, "2.10", direct_to_par=True)
    quoted.sell("s", 1, "1.50", VERTICAL)
    assert quoted.buy("b", 1, "1.50", VERTICAL)[1] == "s 1@1.50 A 2.45 0.95"


def test_a_price_that_the_legs_cannot_make_is_passed_over():
    venue, legs = SpreadVenue(), f"+2:{XYZ},+3:{XYZ55}"
    for price in ("0.04", "0.06", "0.07"):
        venue.sell(price, 1, price, legs)
    events = venue.buy("b", 3, "0.07", legs, tif="ioc")
    assert events[1:] == ["0.07 1@0.07 A 0.02 0.01", "b 1@0.07 R 0.02 0.01", "b no_liquidity"]


def test_a_replace_is_priced_as_the_client_wrote_its_legs(quoted):
    quoted.buy("b", 1, "1.10", VERTICAL)
    assert quoted.buy("r", 1, "-1.15", REVERSE) == ["r accepted"]
    assert quoted.replace("r", 1, "-1.11") == ["r replaced"]
    assert quoted.replace("r", 1, "-1.10")[-1] == "r 1@-1.10 R 2.05 0.95"
