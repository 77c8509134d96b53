"""Reaching a gateway: its addresses, TLS, and plain words for a failed connection."""

import os
import ssl
from contextlib import suppress
from os import PathLike
from typing import Final

from gateway.model.address import Address, parse_address

DEFAULT_FIX_ADDRESS: Final = "127.0.0.1:9878"
DEFAULT_HTTP_ADDRESS: Final = "127.0.0.1:9879"
File = str | PathLike[str]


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


def tls_context(
    ca: File | None = None, certificate: File | None = None, key: File | None = None
) -> ssl.SSLContext:
    """Trust `ca`, or else the system's authorities, and offer `certificate` if there is one."""
    if key is not None and certificate is None:
        raise ValueError(f"the key {key} needs its certificate")
    try:
        context = ssl.create_default_context(cafile=ca)
    except OSError as error:
        raise ValueError(f"{ca} is not a PEM certificate: {describe_failure(error)}") from None
    if certificate is not None:
        try:
            context.load_cert_chain(certificate, key)
        except OSError as error:
            files = certificate if key is None else f"{certificate} with {key}"
            raise ValueError(f"{files} is not a PEM certificate and key: {describe_failure(error)}") from None
    return context
