"""`curbgate reload`."""

from typing import Final

from gateway.cli import defaults
from gateway.cli.operating import ApiAddress, Authority, Token, operator
from gateway.cli.output import printable

_TIMEOUT_S: Final = 300  # a busy gateway reads millions of series slowly


def reload(address: ApiAddress = defaults.HTTP_ADDRESS, token: Token = None, ca: Authority = None) -> None:
    """Have a running gateway read its clients, class settings and series again."""
    from gateway.cli.calls import call

    async def ask() -> list[str]:
        summary: list[str] = (await operator(address, token, ca, _TIMEOUT_S).reload())["summary"]
        return summary

    for line in call(ask()) or ["nothing changed"]:
        print(printable(line))
