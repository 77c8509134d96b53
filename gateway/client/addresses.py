"""Where a gateway listens."""

import os
import re
import ssl
from typing import Final

DEFAULT_FIX_ADDRESS: Final = "127.0.0.1:9878"
DEFAULT_HTTP_ADDRESS: Final = "127.0.0.1:9879"
_HOST: Final = re.compile(r"[\w.-]+|\[[\w:.%]+\]")


def split_address(address: str) -> tuple[str, int]:
    host, _, port = address.rpartition(":")
    if not (_HOST.fullmatch(host) and re.fullmatch("[0-9]{1,5}", port) and 0 < int(port) < 65_536):
        raise ValueError(f"{address!r} is not an address: write HOST:PORT, such as {DEFAULT_FIX_ADDRESS}")
    return host.strip("[]"), int(port)


def describe_failure(error: BaseException | str) -> str:
    """The system's own words for a failed connection, without the numbers around them."""
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate is not trusted: {error.verify_message}"
    if isinstance(error, ssl.SSLError):
        return f"TLS: {(error.reason or 'unreadable data').lower().replace('_', ' ')}"
    if isinstance(error, OSError) and error.errno is not None:
        return os.strerror(error.errno) if error.errno > 0 else str(error.strerror)
    return str(error) or "the connection closed"
