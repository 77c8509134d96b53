"""`curbgate clock`."""

from typing import Annotated

import typer

from gateway.cli import defaults
from gateway.cli.operating import ApiAddress, Authority, Token, operator
from gateway.cli.output import describe_status, printable


def clock(
    time: Annotated[
        str | None,
        typer.Argument(
            metavar="TIME", help="gth, rth, curb, HH:MM or an ISO time, Eastern. Leave out to read the clock."
        ),
    ] = None,
    address: ApiAddress = defaults.HTTP_ADDRESS,
    token: Token = None,
    ca: Authority = None,
) -> None:
    """Move a running gateway's simulated clock forward."""
    from gateway.cli.calls import call

    async def ask() -> str:
        gateway = operator(address, token, ca)
        return describe_status(await (gateway.status() if time is None else gateway.move_clock(time)))

    print(printable(call(ask())))
