"""Printing text that may have come from the wire, a file or the command line."""

import sys
from collections.abc import Mapping


def printable(text: str) -> str:
    """Spell out control characters, so that text stays on its line and cannot drive the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def print_error(text: str) -> None:
    print(f"curbgate: {printable(text)}", file=sys.stderr)


def describe_status(status: Mapping[str, object]) -> str:
    return f"{status.get('time')}, session {status['session']}, trade date {status.get('trade_date')}"
