"""`curbgate clock`."""

from typing import Annotated

import typer

from gateway.cli import defaults
from gateway.cli.output import describe_status, printable


def clock(
    time: Annotated[
        str | None,
        typer.Argument(
            metavar="TIME", help="gth, rth, curb, HH:MM or an ISO time, Eastern. Leave out to read the clock."
        ),
    ] = None,
    address: Annotated[str, typer.Option(metavar="HOST:PORT", help="The HTTP API.")] = defaults.HTTP_ADDRESS,
    token: Annotated[str | None, typer.Option(envvar="CURBGATE_TOKEN", help="The API's token.")] = None,
) -> None:
    """Move a running gateway's simulated clock forward."""
    from gateway.cli.calls import call
    from gateway.client import Operator

    async def ask() -> str:
        operator = Operator(address, token)
        return describe_status(await (operator.status() if time is None else operator.move_clock(time)))

    print(printable(call(ask())))
