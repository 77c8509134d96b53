"""Execution reports, formatted for a person."""

from typing import Final

from rich.console import Console
from rich.text import Text

from gateway.cli.output import printable
from gateway.client import Report
from sessions import Dictionary

_ENVELOPE_TAGS: Final = frozenset({8, 9, 10, 34, 49, 52, 56})
_OUTCOMES: Final = {"0": "accepted", "1": "partly filled", "2": "filled", "4": "cancelled", "5": "replaced"}


def outcome(report: Report) -> str:
    if report.refused:
        return "refused"
    if report.get(442) == "2":
        return "leg filled"
    # FIX 4.4 has one ExecType for every fill, and tells them apart by OrdStatus.
    code = report.get(39) if report.get(150) == "F" else report.get(150)
    return _OUTCOMES.get(code or "", "report")


def headline(report: Report) -> Text:
    """What happened, in one line."""
    detail = report.text
    if "filled" in (word := outcome(report)):
        detail = f"{report.get(32)} at {report.get(31)} in {report.get(336)}, trade date {report.get(75)}"
    style = "bold red" if report.refused else "bold yellow" if word == "cancelled" else "bold green"
    return Text.assemble((word, style), f"  {printable(detail)}" if detail else "")


def print_report(console: Console, report: Report, dictionary: Dictionary) -> None:
    """The headline, then each field in wire order with the dictionary's names."""
    console.print(headline(report))
    for tag, value in report.fields:
        if tag not in _ENVELOPE_TAGS:
            meaning = dictionary.value_name(tag, value)
            name = f"{tag:>7} {dictionary.field_name(tag) or '':<22} "
            console.print(
                Text.assemble((name, "dim"), printable(value), (f" ({meaning})" if meaning else "", "dim"))
            )
