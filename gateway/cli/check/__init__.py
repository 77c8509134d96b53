"""`curbgate check`."""

from pathlib import Path
from typing import Annotated, Literal

import typer


def check(
    log: Annotated[str, typer.Argument(metavar="LOG", help="A FIX log, plain or gzip; - is standard input.")],
    series: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Listed series. Without any, every series counts as listed."),
    ] = None,
    config: Annotated[
        Path | None,
        typer.Option("--config", "-c", metavar="FILE", help="Use its series, classes, calendar and limits."),
    ] = None,
    client: Annotated[
        str | None, typer.Option(metavar="NAME", help="Give every sender this configured client's limits.")
    ] = None,
    dialect: Annotated[
        Literal["curbgate", "cboe", "standard"] | None,
        typer.Option(help="Read every sender in this dialect. By default its client's, or else curbgate."),
    ] = None,
    time: Annotated[
        Literal["transact", "sending", "report"],
        typer.Option(help="Judge at TransactTime (else SendingTime), SendingTime, or the answer's time."),
    ] = "transact",
    assume: Annotated[
        list[str] | None, typer.Option(metavar="TAG=VALUE", help="Add a field to the requests that lack it.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Refuse tags that nobody defines, as the gateway does.")
    ] = False,
    summary: Annotated[bool, typer.Option("--summary", help="Print only the counts.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Say which requests in a FIX log the rules would refuse. Exit 1 if any, 2 if it cannot be read."""
    from gateway.cli.check.run import assumed_fields, run_check
    from gateway.logcheck.checker import Options
    from gateway.logcheck.times import TimeSource
    from gateway.model.client_settings import DialectName

    options = Options(
        client,
        TimeSource(time),
        strict,
        assumed_fields(assume or []),
        None if dialect is None else DialectName(dialect),
    )
    raise typer.Exit(run_check(log, series or [], config, options, summary, as_json))
