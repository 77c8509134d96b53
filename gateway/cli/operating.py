"""The options of the commands that call a running gateway's HTTP API."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from gateway.client import Operator

ApiAddress = Annotated[
    str, typer.Option(metavar="HOST:PORT", help="The HTTP API; https://HOST:PORT for TLS.")
]
Token = Annotated[str | None, typer.Option(envvar="CURBGATE_TOKEN", help="The API's token.")]
Authority = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Use HTTPS, and trust this authority, not the system's.")
]


def operator(address: str, token: str | None, ca: Path | None, timeout_s: float = 30) -> "Operator":
    from gateway.client import Operator, tls_context

    return Operator(address, token, timeout_s=timeout_s, tls=None if ca is None else tls_context(ca))
