"""Numbers as short names."""

from string import ascii_uppercase, digits
from typing import Final

_DIGITS: Final = digits + ascii_uppercase


def base36(number: int) -> str:
    text = _DIGITS[number % 36]
    while number >= 36:
        number //= 36
        text = _DIGITS[number % 36] + text
    return text
