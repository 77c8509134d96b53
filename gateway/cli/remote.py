"""`curbgate clock` and `reload`, which call a running gateway's HTTP API."""

from collections.abc import Coroutine
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Final, TypeVar

import typer

from gateway.cli import defaults
from gateway.cli.output import describe_status, printable
from gateway.errors import GatewayError

if TYPE_CHECKING:
    from gateway.client import Operator

Result = TypeVar("Result")
ApiAddress = Annotated[
    str, typer.Option(metavar="HOST:PORT", help="The HTTP API; https://HOST:PORT for TLS.")
]
Token = Annotated[str | None, typer.Option(envvar="CURBGATE_TOKEN", help="The API's token.")]
CaFile = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Use HTTPS, and trust this authority, not the system's.")
]
_RELOAD_TIMEOUT_S: Final = 300  # a busy gateway reads millions of series slowly


def run_client(work: Coroutine[Any, Any, Result]) -> Result:
    """Run a coroutine that uses `gateway.client`, turning its errors into those that `main` prints."""
    import asyncio

    from gateway.client import ClientError

    try:
        return asyncio.run(work)
    except ClientError as error:
        raise GatewayError(str(error)) from None
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None


def clock(
    time: Annotated[
        str | None,
        typer.Argument(
            metavar="TIME", help="gth, rth, curb, HH:MM or an ISO time, Eastern. Leave out to read the clock."
        ),
    ] = None,
    address: ApiAddress = defaults.HTTP_ADDRESS,
    token: Token = None,
    ca: CaFile = None,
) -> None:
    """Move a running gateway's simulated clock forward."""

    async def ask() -> str:
        gateway = _operator(address, token, ca)
        return describe_status(await (gateway.status() if time is None else gateway.move_clock(time)))

    print(printable(run_client(ask())))


def reload(address: ApiAddress = defaults.HTTP_ADDRESS, token: Token = None, ca: CaFile = None) -> None:
    """Have a running gateway read its clients, class settings and series again."""

    async def ask() -> list[str]:
        summary: list[str] = (await _operator(address, token, ca, _RELOAD_TIMEOUT_S).reload())["summary"]
        return summary

    for line in run_client(ask()) or ["nothing changed"]:
        print(printable(line))


def _operator(address: str, token: str | None, ca: Path | None, timeout_s: float = 30) -> "Operator":
    from gateway.client import Operator, tls_context

    return Operator(address, token, timeout_s=timeout_s, tls=None if ca is None else tls_context(ca))
