"""A TLS context from PEM files."""

import ssl
from os import PathLike

from gateway.client.addresses import describe_failure

File = str | PathLike[str]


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
