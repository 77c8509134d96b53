"""The ClOrdIDs that a venue sees. Each encodes its order and request, so no table maps them back.

The form is a prefix, the order's ID, a hyphen and the request's number, all in base 36: `K3F9QZ1A-2`.
"""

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


def format_cl_ord_id(prefix: str, order_id: int, request: int) -> str:
    return f"{prefix}{base36(order_id)}-{base36(request)}"


def parse_cl_ord_id(prefix: str, cl_ord_id: str) -> tuple[int, int] | None:
    """The order's ID and the request's number, if the ClOrdID is one of ours."""
    match = _NUMBERS.fullmatch(cl_ord_id, len(prefix)) if cl_ord_id.startswith(prefix) else None
    return None if match is None else (int(match[1], 36), int(match[2], 36))
