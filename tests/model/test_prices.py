from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.model.prices import TooPrecise, format_average, format_price, format_strike, parse_price

seeded = settings(derandomize=True, max_examples=200, deadline=None)


@pytest.mark.parametrize(
    ("text", "price"),
    [
        (".25", 2_500),
        ("4.", 40_000),
        ("004.2500", 42_500),
        ("-0", 0),
        ("19.99", 199_900),
        ("-.05", -500),
        ("0.0001", 1),
        ("1.50000000", 15_000),
    ],
)
def test_prices_are_read_exactly(text, price):
    assert parse_price(text) == price


@pytest.mark.parametrize(
    "text", ["", ".", "-", "-.", "1e2", "NaN", "1_0", "+1", " 1", "1\n", "1,5", "1.2.3", "\u0661", "9" * 65]
)
def test_other_spellings_are_refused(text):
    with pytest.raises(ValueError, match="not a decimal number"):
        parse_price(text)


def test_a_fifth_decimal_is_never_rounded():
    with pytest.raises(TooPrecise, match="more than 4 decimals"):
        parse_price("1.00001")


@pytest.mark.parametrize(
    ("number", "price", "strike"),
    [
        (0, "0.00", "0"),
        (1_525_000, "152.50", "152.5"),
        (-500, "-0.05", "-0.05"),
        (10_001, "1.0001", "1.0001"),
    ],
)
def test_formats(number, price, strike):
    assert (format_price(number), format_strike(number)) == (price, strike)


@seeded
@given(st.integers(-(10**12), 10**12))
def test_formatting_loses_nothing(price):
    assert parse_price(format_price(price)) == parse_price(format_strike(price)) == price


@pytest.mark.parametrize(
    ("value", "quantity", "text"),
    [(0, 0, "0"), (30_000, 2, "1.50"), (20_000, 3, "0.666667"), (-1, 200, "-0.000001"), (-1, 201, "0.00")],
)
def test_averages(value, quantity, text):
    assert format_average(value, quantity) == text


@seeded
@given(st.integers(-(10**12), 10**12), st.integers(1, 999_999))
def test_an_average_agrees_with_decimal_arithmetic(value, quantity):
    exact = Decimal(value) / quantity / 10_000
    assert Decimal(format_average(value, quantity)) == exact.quantize(Decimal("0.000001"), ROUND_HALF_UP)
