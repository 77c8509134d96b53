"""Walks the tour's stops against a gateway in this process, over real sockets."""

from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from gateway.cli import defaults
from gateway.cli.output import describe_status, printable
from gateway.cli.reports import headline, outcome
from gateway.cli.sample import Sample
from gateway.cli.tour_steps import Party, Stop
from gateway.client import Client, Operator, Report
from gateway.ops.logs import configure_logging
from gateway.runtime.service import Service


async def give_tour(stops: Sequence[Stop]) -> bool:
    """Whether every answer was the expected one."""
    configure_logging("error")
    console = Console(soft_wrap=True, highlight=False, markup=False)
    with Sample(defaults.START).configuration(fix_port=0, http_port=0, speed=0) as config:
        service = await Service.start(config)
        try:
            address = f"{defaults.HOST}:{service.fix_port}"
            async with (
                Client("FIRM1", defaults.PASSWORD, address=address) as firm1,
                Client("FIRM2", defaults.PASSWORD, address=address) as firm2,
            ):
                party = Party(firm1, firm2, Operator(f"{defaults.HOST}:{service.http_port}"))
                expected = [await _visit(console, party, stop) for stop in stops]
        finally:
            await service.stop()
    console.print(f"{sum(expected)} of {len(stops)} steps went as expected.")
    return all(expected)


async def _visit(console: Console, party: Party, stop: Stop) -> bool:
    console.print(stop.story, style="bold")
    answer = await stop.act(party)
    if not isinstance(answer, Report):
        console.print(f"  clock  {printable(describe_status(answer))}")
    as_expected = True
    for name, client, expected in (("FIRM1", party.firm1, stop.firm1), ("FIRM2", party.firm2, stop.firm2)):
        reports = await client.drain()
        if isinstance(answer, Report) and answer[56] == name:
            reports.insert(0, answer)
        for report in reports:
            console.print(Text.assemble(f"  {name}  ", headline(report)))
        if tuple(map(_summary, reports)) != expected:
            console.print(
                f"  UNEXPECTED: {name} was due {', '.join(expected) or 'nothing'}", style="bold red"
            )
            as_expected = False
    console.print()
    return as_expected


def _summary(report: Report) -> str:
    return f"{outcome(report)} {report.reason or report.get(336) or ''}".rstrip()
