"""`curbgate send`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from gateway.cli import defaults

_LOGON = "Logon"
_TLS = "TLS"


def send(
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="SIDE SIZE SERIES...",
            help="As in: buy 10 SPXW221118C4000. Repeat all three for each leg of a spread.",
        ),
    ],
    price: Annotated[
        str | None,
        typer.Option(help="The limit; negative for a spread's credit. Without it: a market order."),
    ] = None,
    stop: Annotated[str | None, typer.Option(help="The stop price.")] = None,
    tif: Annotated[str, typer.Option(help="day, gtc, opg, ioc, fok, gtd or cls.")] = "day",
    sessions: Annotated[str, typer.Option(help="R for RTH, B for RTH and Curb, A for all three.")] = "R",
    capacity: Annotated[str, typer.Option(help="C customer, F firm, M market maker, ...")] = "C",
    cl_ord_id: Annotated[str | None, typer.Option("--id", help="The ClOrdID; a new one by default.")] = None,
    tag: Annotated[
        list[str] | None, typer.Option(metavar="TAG=VALUE", help="Add or override a field; TAG= omits one.")
    ] = None,
    wait: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="Keep printing reports for this long.")
    ] = 0,
    address: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="The FIX port.", rich_help_panel=_LOGON)
    ] = defaults.FIX_ADDRESS,
    client: Annotated[str, typer.Option(help="SenderCompID.", rich_help_panel=_LOGON)] = "FIRM1",
    password: Annotated[
        str, typer.Option(envvar="CURBGATE_PASSWORD", help="The client's password.", rich_help_panel=_LOGON)
    ] = defaults.PASSWORD,
    target: Annotated[str, typer.Option(help="TargetCompID.", rich_help_panel=_LOGON)] = "CURBGATE",
    fix: Annotated[Literal["4.2", "4.4"], typer.Option(help="FIX version.", rich_help_panel=_LOGON)] = "4.2",
    tls: Annotated[
        bool, typer.Option("--tls", help="Use TLS; the options below imply it.", rich_help_panel=_TLS)
    ] = False,
    ca: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Trust this authority, not the system's.", rich_help_panel=_TLS),
    ] = None,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The client's certificate.", rich_help_panel=_TLS)
    ] = None,
    key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Its key, if in another file.", rich_help_panel=_TLS)
    ] = None,
) -> None:
    """Send one order or spread and print the reports. Exits 1 if it is refused."""
    from gateway.cli.remote import run_client
    from gateway.cli.send.order import OrderArguments, send_and_print
    from gateway.client import Client, tls_context

    order = OrderArguments.parse(
        words, price, stop, tif, sessions.upper(), capacity.upper(), cl_ord_id, tag or []
    )

    async def work() -> bool:
        context = tls_context(ca, certificate, key) if tls or ca or certificate or key else None
        async with Client(
            client, password or None, address=address, target=target, fix=fix, tls=context
        ) as session:
            return await send_and_print(session, order, fix, wait)

    if not run_client(work()):
        raise typer.Exit(1)
