"""Where a gateway listens."""

import os
import ssl
from contextlib import suppress
from typing import Final

from gateway.model.address import Address, parse_address

DEFAULT_FIX_ADDRESS: Final = "127.0.0.1:9878"
DEFAULT_HTTP_ADDRESS: Final = "127.0.0.1:9879"


def split_address(address: str) -> Address:
    """Unlike a listener's, an address to connect to cannot have port 0."""
    with suppress(ValueError):
        if (parsed := parse_address(address)).port:
            return parsed
    raise ValueError(f"{address!r} is not an address: write HOST:PORT, such as {DEFAULT_FIX_ADDRESS}")


def describe_failure(error: BaseException | str) -> str:
    """The system's own words for a failed connection, without the numbers around them."""
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate is not trusted: {error.verify_message}"
    if isinstance(error, ssl.SSLError):
        return f"TLS: {(error.reason or 'unreadable data').lower().replace('_', ' ')}"
    if isinstance(error, OSError) and error.errno is not None:
        return os.strerror(error.errno) if error.errno > 0 else str(error.strerror)
    return str(error) or "the connection closed"
