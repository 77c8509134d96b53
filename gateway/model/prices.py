"""Money as a scaled integer: prices, strikes and notionals count ten-thousandths of a dollar."""

import re
from typing import Final

DECIMALS: Final = 4
DOLLAR: Final = 10_000
CENT: Final = 100
CONTRACT_MULTIPLIER: Final = 100

# Stricter than int() and Decimal(), which take "+1", "1_0", "1e2" and non-ASCII digits.
_DECIMAL: Final = re.compile(r"(-?)(?=\.?[0-9])([0-9]{0,64})(?:\.([0-9]{0,64}))?")
_AVERAGE_DECIMALS: Final = 6


class TooPrecise(ValueError):
    """A well-formed number with more decimals than money carries."""


def parse_price(text: str) -> int:
    """Read decimal text exactly, or raise ValueError. Nothing is ever rounded."""
    match = _DECIMAL.fullmatch(text)
    if match is None:
        raise ValueError(f"{text!r} is not a decimal number")
    fraction = (match[3] or "").rstrip("0")
    if len(fraction) > DECIMALS:
        raise TooPrecise(f"{text} has more than {DECIMALS} decimals")
    return int(match[1] + match[2] + fraction.ljust(DECIMALS, "0"))


def format_price(price: int) -> str:
    """Two decimals, or as many more as the price needs."""
    return _format(price, DECIMALS, 2)


def format_strike(strike: int) -> str:
    """No more decimals than the strike needs: 4000, 152.5."""
    return _format(strike, DECIMALS, 0)


def format_average(value: int, quantity: int) -> str:
    """`value / quantity` to six decimals, halves rounded away from zero; zero when nothing traded."""
    if quantity == 0:
        return "0"
    if value % quantity == 0:
        return format_price(value // quantity)
    scaled = (abs(value) * 2 * 10 ** (_AVERAGE_DECIMALS - DECIMALS) + quantity) // (2 * quantity)
    return _format(-scaled if value < 0 else scaled, _AVERAGE_DECIMALS, 2)


def _format(number: int, decimals: int, least_decimals: int) -> str:
    digits = str(abs(number)).zfill(decimals + 1)
    fraction = digits[-decimals:].rstrip("0").ljust(least_decimals, "0")
    whole = "-" + digits[:-decimals] if number < 0 else digits[:-decimals]
    return f"{whole}.{fraction}" if fraction else whole
