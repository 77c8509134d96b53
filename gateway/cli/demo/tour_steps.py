"""The steps of `curbgate tour`, each with the answers it must get, and running them over real sockets."""

from collections.abc import Awaitable, Callable, Sequence
from typing import Any, Final, NamedTuple

from rich.console import Console
from rich.text import Text

from gateway.cli import defaults
from gateway.cli.demo.sample import SampleMarket
from gateway.cli.output import describe_status, printable
from gateway.cli.send.reports import headline, outcome
from gateway.client import Client, Operator, Report
from gateway.ops.logs import configure_logging
from gateway.runtime.service import Service


class Actors(NamedTuple):
    firm1: Client
    firm2: Client
    operator: Operator


class Step(NamedTuple):
    description: str
    action: Callable[[Actors], Awaitable[Report | dict[str, Any]]]
    firm1: tuple[str, ...] = ()  # each report's outcome, then its reason or trading session if it has one
    firm2: tuple[str, ...] = ()


CALL: Final = "SPXW221118C4000"
VERTICAL: Final = [("buy", 1, CALL), ("sell", 1, "SPXW221118C4100")]
REVERSE_VERTICAL: Final = [("sell", 1, CALL), ("buy", 1, "SPXW221118C4100")]
BUTTERFLY: Final = [("buy", 1, CALL), ("sell", 2, "SPXW221118C4100"), ("buy", 1, "SPXW221118C4200")]
_SPREAD_FILL: Final = ("filled RTH", "leg filled RTH", "leg filled RTH")

STEPS: Final = (
    Step(
        "It is 10:00 on Wednesday 12 October 2022. FIRM1 bids 1.50 for ten SPXW 4000 calls.",
        lambda actors: actors.firm1.order("buy", 10, CALL, "1.50", cl_ord_id="bid"),
        firm1=("accepted",),
    ),
    Step(
        "FIRM2 sells four at the market.",
        lambda actors: actors.firm2.order("sell", 4, CALL),
        firm1=("partly filled RTH",),
        firm2=("accepted", "filled RTH"),
    ),
    Step(
        "FIRM1 cuts its order to eight, which keeps its place in the queue.",
        lambda actors: actors.firm1.replace("bid", 8, "1.50"),
        firm1=("replaced",),
    ),
    Step(
        "FIRM2 marks a market order for RTH and Curb. Market orders are for RTH alone.",
        lambda actors: actors.firm2.order("sell", 1, CALL, sessions="B"),
        firm2=("refused market_order_session",),
    ),
    Step(
        "FIRM1 bids zero for the 4000/4100 call vertical. Such a bid may not rest.",
        lambda actors: actors.firm1.spread(VERTICAL, 1, "0"),
        firm1=("refused zero_price_spread",),
    ),
    Step(
        "Nor may a bid of zero for the 4000/4100/4200 butterfly.",
        lambda actors: actors.firm1.spread(BUTTERFLY, 1, "0"),
        firm1=("refused zero_price_spread",),
    ),
    Step(
        "An offer at zero may rest: FIRM2 offers the vertical, and asks for no auction.",
        lambda actors: actors.firm2.spread(REVERSE_VERTICAL, 1, "0", tags={9303: "BL"}),
        firm2=("accepted",),
    ),
    Step(
        "FIRM1 takes it with an IOC bid of zero.",
        lambda actors: actors.firm1.spread(VERTICAL, 1, "0", tif="ioc"),
        firm1=("accepted", *_SPREAD_FILL),
        firm2=_SPREAD_FILL,
    ),
    Step(
        "FIRM1 bids 1.40 for five calls, marked for all three sessions.",
        lambda actors: actors.firm1.order("buy", 5, CALL, "1.40", sessions="A", tif="gtc", cl_ord_id="gtc"),
        firm1=("accepted",),
    ),
    Step(
        "The clock moves to Curb. What is left of the RTH-only Day order expires.",
        lambda actors: actors.operator.move_clock("curb"),
        firm1=("cancelled expired",),
    ),
    Step(
        "FIRM2 sends a market order. Curb takes none.",
        lambda actors: actors.firm2.order("sell", 2, CALL),
        firm2=("refused market_order_session",),
    ),
    Step(
        "A limit order marked for Curb trades with the bid, which is good till cancelled.",
        lambda actors: actors.firm2.order("sell", 2, CALL, "1.40", sessions="B"),
        firm1=("partly filled CURB",),
        firm2=("accepted", "filled CURB"),
    ),
    Step("The clock moves to that evening's GTH.", lambda actors: actors.operator.move_clock("gth")),
    Step(
        "The same bid trades again, now on Thursday's trade date.",
        lambda actors: actors.firm2.order("sell", 1, CALL, "1.40", sessions="A"),
        firm1=("partly filled GTH",),
        firm2=("accepted", "filled GTH"),
    ),
    Step("FIRM1 cancels the rest.", lambda actors: actors.firm1.cancel("gtc"), firm1=("cancelled",)),
)


async def run_tour(steps: Sequence[Step]) -> bool:
    """Whether every answer was the expected one."""
    configure_logging("error")
    console = Console(soft_wrap=True, highlight=False, markup=False)
    with SampleMarket(defaults.START).configuration(fix_port=0, http_port=0, speed=0) as config:
        service = await Service.start(config)
        try:
            address = f"{defaults.HOST}:{service.fix_port}"
            async with (
                Client("FIRM1", defaults.PASSWORD, address=address) as firm1,
                Client("FIRM2", defaults.PASSWORD, address=address) as firm2,
            ):
                actors = Actors(firm1, firm2, Operator(f"{defaults.HOST}:{service.http_port}"))
                expected = [await _run_step(console, actors, step) for step in steps]
        finally:
            await service.stop()
    console.print(f"{sum(expected)} of {len(steps)} steps went as expected.")
    return all(expected)


async def _run_step(console: Console, actors: Actors, step: Step) -> bool:
    console.print(step.description, style="bold")
    answer = await step.action(actors)
    if not isinstance(answer, Report):
        console.print(f"  clock  {printable(describe_status(answer))}")
    as_expected = True
    for name, client, expected in (("FIRM1", actors.firm1, step.firm1), ("FIRM2", actors.firm2, step.firm2)):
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
