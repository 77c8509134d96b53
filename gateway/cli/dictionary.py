"""`curbgate dictionary`."""

from typing import Annotated, Literal

import typer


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
