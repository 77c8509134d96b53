"""Sizes and prices, read exactly. A number that cannot be held adds an error, and returns a stand-in."""

from typing import Final

from gateway.fix.caches import remember
from gateway.fix.inbound.errors import DecodeErrors
from gateway.model.prices import DECIMALS, DOLLAR, parse_price
from gateway.model.reasons import INVALID_ORDER, PRICE_INCREMENT, Reason
from sessions.codec.encoder import quote

# Far beyond any rule's limit, and small enough for the journal's 64-bit integers.
_MAX_SCALED: Final = 10**9 * DOLLAR

_scaled_numbers: Final[dict[str, int]] = {}


def read_size(text: str, label: str, errors: DecodeErrors, reason: Reason = INVALID_ORDER) -> int:
    scaled = exact(text)
    if scaled is None or scaled % DOLLAR != 0:
        errors.add(reason, f"{label} must be a whole number below a billion, and is {quote(text)}")
        return 0
    return scaled // DOLLAR


def read_price(text: str | None, label: str, errors: DecodeErrors) -> int | None:
    if text is None:
        return None
    price = exact(text)
    if price is not None:
        return price
    whole, _, fraction = text.partition(".")
    truncated = exact(f"{whole}.{fraction[:DECIMALS]}")
    if truncated is None:
        errors.add(INVALID_ORDER, f"{label} {quote(text)} is out of range")
        return None
    errors.add(PRICE_INCREMENT, f"{label} {quote(text)} has more than {DECIMALS} decimals")
    # Away from zero, so that the checks before the increment's see the price's true sign.
    return truncated - 1 if text.startswith("-") else truncated + 1


def exact(text: str) -> int | None:
    """The number in ten-thousandths; None if it has more decimals than that, or is out of range."""
    scaled = _scaled_numbers.get(text)
    if scaled is not None:
        return scaled
    try:
        scaled = parse_price(text)
    except ValueError:
        return None
    return remember(_scaled_numbers, text, scaled) if abs(scaled) < _MAX_SCALED else None
