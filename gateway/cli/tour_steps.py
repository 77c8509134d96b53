"""The cases that `curbgate tour` shows, each with the answers it must get."""

from collections.abc import Awaitable, Callable
from typing import Any, Final, NamedTuple

from gateway.client import Client, Operator, Report


class Party(NamedTuple):
    firm1: Client
    firm2: Client
    operator: Operator


class Stop(NamedTuple):
    story: str
    act: Callable[[Party], Awaitable[Report | dict[str, Any]]]
    firm1: tuple[str, ...] = ()  # each report's outcome, then its reason or trading session if it has one
    firm2: tuple[str, ...] = ()


CALL: Final = "SPXW221118C4000"
VERTICAL: Final = [("buy", 1, CALL), ("sell", 1, "SPXW221118C4100")]
REVERSE_VERTICAL: Final = [("sell", 1, CALL), ("buy", 1, "SPXW221118C4100")]
BUTTERFLY: Final = [("buy", 1, CALL), ("sell", 2, "SPXW221118C4100"), ("buy", 1, "SPXW221118C4200")]
_SPREAD_FILL: Final = ("filled RTH", "leg filled RTH", "leg filled RTH")

STOPS: Final = (
    Stop(
        "It is 10:00 on Wednesday 12 October 2022. FIRM1 bids 1.50 for ten SPXW 4000 calls.",
        lambda party: party.firm1.order("buy", 10, CALL, "1.50", cl_ord_id="bid"),
        firm1=("accepted",),
    ),
    Stop(
        "FIRM2 sells four at the market.",
        lambda party: party.firm2.order("sell", 4, CALL),
        firm1=("partly filled RTH",),
        firm2=("accepted", "filled RTH"),
    ),
    Stop(
        "FIRM1 cuts its order to eight, which keeps its place in the queue.",
        lambda party: party.firm1.replace("bid", 8, "1.50"),
        firm1=("replaced",),
    ),
    Stop(
        "FIRM2 marks a market order for RTH and Curb. Market orders are for RTH alone.",
        lambda party: party.firm2.order("sell", 1, CALL, sessions="B"),
        firm2=("refused market_order_session",),
    ),
    Stop(
        "FIRM1 bids zero for the 4000/4100 call vertical. Such a bid may not rest.",
        lambda party: party.firm1.spread(VERTICAL, 1, "0"),
        firm1=("refused zero_price_spread",),
    ),
    Stop(
        "Nor may a bid of zero for the 4000/4100/4200 butterfly.",
        lambda party: party.firm1.spread(BUTTERFLY, 1, "0"),
        firm1=("refused zero_price_spread",),
    ),
    Stop(
        "An offer at zero may rest: FIRM2 offers the vertical, and asks for no auction.",
        lambda party: party.firm2.spread(REVERSE_VERTICAL, 1, "0", tags={9303: "BL"}),
        firm2=("accepted",),
    ),
    Stop(
        "FIRM1 takes it with an IOC bid of zero.",
        lambda party: party.firm1.spread(VERTICAL, 1, "0", tif="ioc"),
        firm1=("accepted", *_SPREAD_FILL),
        firm2=_SPREAD_FILL,
    ),
    Stop(
        "FIRM1 bids 1.40 for five calls, marked for all three sessions.",
        lambda party: party.firm1.order("buy", 5, CALL, "1.40", sessions="A", tif="gtc", cl_ord_id="gtc"),
        firm1=("accepted",),
    ),
    Stop(
        "The clock moves to Curb. What is left of the RTH-only Day order expires.",
        lambda party: party.operator.move_clock("curb"),
        firm1=("cancelled expired",),
    ),
    Stop(
        "FIRM2 sends a market order. Curb takes none.",
        lambda party: party.firm2.order("sell", 2, CALL),
        firm2=("refused market_order_session",),
    ),
    Stop(
        "A limit order marked for Curb trades with the bid, which is good till cancelled.",
        lambda party: party.firm2.order("sell", 2, CALL, "1.40", sessions="B"),
        firm1=("partly filled CURB",),
        firm2=("accepted", "filled CURB"),
    ),
    Stop("The clock moves to that evening's GTH.", lambda party: party.operator.move_clock("gth")),
    Stop(
        "The same bid trades again, now on Thursday's trade date.",
        lambda party: party.firm2.order("sell", 1, CALL, "1.40", sessions="A"),
        firm1=("partly filled GTH",),
        firm2=("accepted", "filled GTH"),
    ),
    Stop("FIRM1 cancels the rest.", lambda party: party.firm1.cancel("gtc"), firm1=("cancelled",)),
)
