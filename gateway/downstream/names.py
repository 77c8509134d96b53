"""The ClOrdIDs that a venue sees. Each spells out its order and request, so no table maps them back."""

import re
from hashlib import blake2b
from typing import Final

_DIGITS: Final = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_BASE: Final = len(_DIGITS)
_PREFIX_CHARACTERS: Final = 6
# Twenty characters hold two trillion orders, each with sixty million requests.
_NUMBERS: Final = re.compile(r"([1-9A-Z][0-9A-Z]{0,7})-(0|[1-9A-Z][0-9A-Z]{0,4})")


def new_prefix(seed: str) -> str:
    number = int.from_bytes(blake2b(seed.encode(errors="replace"), digest_size=16).digest(), "big")
    return _spell(number)[-_PREFIX_CHARACTERS:]


def request_name(prefix: str, order_id: int, request: int) -> str:
    return f"{prefix}{_spell(order_id)}-{_spell(request)}"


def read_name(prefix: str, name: str) -> tuple[int, int] | None:
    """The order's id and the request's number, if the name is one of ours."""
    match = _NUMBERS.fullmatch(name, len(prefix)) if name.startswith(prefix) else None
    return None if match is None else (int(match[1], _BASE), int(match[2], _BASE))


def _spell(number: int) -> str:
    text = _DIGITS[number % _BASE]
    while number >= _BASE:
        number //= _BASE
        text = _DIGITS[number % _BASE] + text
    return text
