"""The ClOrdIDs that a venue sees. Each spells out its order and request, so no table maps them back."""

import re
from hashlib import blake2b
from typing import Final

from gateway.model.base36 import base36

_PREFIX_CHARACTERS: Final = 6
# Twenty characters hold two trillion orders, each with sixty million requests.
_NUMBERS: Final = re.compile(r"([1-9A-Z][0-9A-Z]{0,7})-(0|[1-9A-Z][0-9A-Z]{0,4})")


def new_prefix(seed: str) -> str:
    number = int.from_bytes(blake2b(seed.encode(errors="replace"), digest_size=16).digest(), "big")
    return base36(number)[-_PREFIX_CHARACTERS:]


def request_name(prefix: str, order_id: int, request: int) -> str:
    return f"{prefix}{base36(order_id)}-{base36(request)}"


def read_name(prefix: str, name: str) -> tuple[int, int] | None:
    """The order's id and the request's number, if the name is one of ours."""
    match = _NUMBERS.fullmatch(name, len(prefix)) if name.startswith(prefix) else None
    return None if match is None else (int(match[1], 36), int(match[2], 36))
