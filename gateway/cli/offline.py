"""The commands that need no gateway: `calendar`, `strikes`, `dictionary` and `password`."""

import sys
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Annotated, Literal

import typer

from gateway.errors import GatewayError

MAX_PASSWORD_BYTES = 1024


def calendar(
    day: Annotated[
        str | None, typer.Argument(metavar="[DATE]", help="YYYY-MM-DD. Today in New York if left out.")
    ] = None,
    class_name: Annotated[str, typer.Option("--class", metavar="NAME", help="A class or a root.")] = "SPX",
    config: Annotated[
        Path | None, typer.Option("--config", "-c", metavar="FILE", help="Use this file's calendar.")
    ] = None,
) -> None:
    """Print a trading day's sessions and deadlines."""
    from gateway.config import load_config
    from gateway.market.calendar.agenda import agenda
    from gateway.market.calendar.calendar import Calendar
    from gateway.model.times import EASTERN

    loaded = load_config(config) if config else None
    try:
        lines = agenda(
            Calendar(loaded.calendar) if loaded else Calendar(),
            loaded.classes if loaded else {},
            class_name.strip().upper(),
            datetime.now(EASTERN).date() if day is None else _parse_date(day),
        )
    except ValueError as error:
        raise GatewayError(str(error)) from None
    print("\n".join(lines))


def strikes(
    candidates: Annotated[list[str], typer.Argument(metavar="STRIKE...", help="In dollars.")],
    share_price: Annotated[str, typer.Option(metavar="P", help="The share's close in the last quarter.")],
    adv: Annotated[str, typer.Option(metavar="N", help="That quarter's average daily customer contracts.")],
    days: Annotated[int, typer.Option(metavar="D", min=0, help="Calendar days from listing to expiry.")],
    etf: Annotated[bool, typer.Option("--etf", help="The underlying is an ETF or an ETN.")] = False,
    dollar_strikes: Annotated[
        bool, typer.Option("--dollar-strikes", help="The class's ordinary series have $1 strikes.")
    ] = False,
) -> None:
    """Say which strikes of a weekly series may be listed. Exits with 1 if any may not."""
    from gateway.market.classes.class_config import to_money
    from gateway.market.series.strikes import off_interval, read_figures, strike_interval, table_applies
    from gateway.model.prices import format_price, format_strike

    try:
        figures = read_figures(_parse_decimal("--share-price", share_price), _parse_decimal("--adv", adv))
        amounts = [to_money("STRIKE", _parse_decimal("STRIKE", text)) for text in candidates]
    except ValueError as error:
        raise GatewayError(str(error)) from None
    if 0 in amounts:
        raise GatewayError("`STRIKE` must be above zero")

    any_refused = False
    for strike in amounts:
        interval = strike_interval(strike, dollar_strikes, figures if table_applies(days, not etf) else None)
        refused = off_interval(strike, interval) is not None
        any_refused |= refused
        verdict = "may not be listed" if refused else "may be listed"
        print(f"{format_strike(strike):>8}  {verdict:<17}  interval {format_price(interval)}")
    if any_refused:
        raise typer.Exit(1)


def dictionary(
    fix: Annotated[Literal["4.2", "4.4"], typer.Option(help="The FIX version.")] = "4.2",
    dialect: Annotated[
        Literal["curbgate", "cboe", "standard"], typer.Option(help="The client's dialect.")
    ] = "curbgate",
) -> None:
    """Print the QuickFIX-format dictionary that the gateway validates by."""
    from gateway.fix.dialects import dictionary_xml
    from gateway.model.client_settings import DialectName

    try:
        print(dictionary_xml(fix, DialectName(dialect)).rstrip("\n"))
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--fix") from None


def password() -> None:
    """Print a hash to use as a client's `password`. Prompts, or reads one line of standard input."""
    from sessions import hash_password

    if sys.stdin.isatty():
        text = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        data = sys.stdin.buffer.read(2 * MAX_PASSWORD_BYTES)
        text = data.decode("utf-8-sig", "surrogateescape").removesuffix("\n").removesuffix("\r")
    if not text:
        raise GatewayError("the password is empty")
    if len(text.encode(errors="replace")) > MAX_PASSWORD_BYTES:
        raise GatewayError(f"the password is longer than {MAX_PASSWORD_BYTES} bytes")
    if not text.isprintable():
        raise GatewayError("the password must be one line of UTF-8 text, with no control characters")
    typer.echo(hash_password(text))


def _parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text.strip())
    except ValueError:
        raise ValueError(f"{text[:40]!r} is not a date such as 2022-10-12") from None


def _parse_decimal(name: str, text: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:
        raise ValueError(f"`{name}` must be a number such as 152.50, not {text[:40]!r}") from None
