"""`curbgate dictionary`."""

from typing import Annotated, Literal

import typer


def dictionary(fix: Annotated[Literal["4.2", "4.4"], typer.Option(help="The FIX version.")] = "4.2") -> None:
    """Print the QuickFIX-format dictionary that the gateway validates by."""
    from gateway.fix.dialects import dictionary_xml

    print(dictionary_xml(fix).rstrip("\n"))
