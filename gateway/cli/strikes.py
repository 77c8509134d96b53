"""`curbgate strikes`."""

from decimal import Decimal, InvalidOperation
from typing import Annotated

import typer

from gateway.errors import GatewayError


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
        figures = read_figures(_number("--share-price", share_price), _number("--adv", adv))
        amounts = [to_money("STRIKE", _number("STRIKE", text)) for text in candidates]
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


def _number(name: str, text: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:
        raise ValueError(f"`{name}` must be a number such as 152.50, not {text[:40]!r}") from None
