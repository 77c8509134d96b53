"""`curbgate calendar`."""

from datetime import date, datetime
from pathlib import Path
from typing import Annotated

import typer

from gateway.errors import GatewayError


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


def _parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text.strip())
    except ValueError:
        raise ValueError(f"{text[:40]!r} is not a date such as 2022-10-12") from None
