"""The market's time: read it, and move it when it is simulated."""

from itertools import groupby

from aiohttp import web

from gateway.api.context import ApiError, Body, iso, operating, read_body, reply
from gateway.api.views import View
from gateway.core.wiring import Core
from gateway.market.calendar.hours import ALL_SESSIONS
from gateway.market.calendar.moments import resolve_time
from gateway.market.market import Market
from gateway.model.times import MINUTE, number_date

MAX_MOVE_YEARS = 10  # every session on the way is played
_YEAR_NS = 366 * 24 * 60 * MINUTE

routes = web.RouteTableDef()


class Moment(Body):
    time: str


@routes.get("/api/status")
@routes.get("/api/clock")
async def status(request: web.Request) -> web.Response:
    async with operating(request) as core:
        return reply(_status(core))


@routes.get("/api/day")
async def trading_day(request: web.Request) -> web.Response:
    async with operating(request) as core:
        return reply({**_status(core), "phases": _phases(core.market)})


@routes.post("/api/clock")
async def move_clock(request: web.Request) -> web.Response:
    body = await read_body(request, Moment)
    async with operating(request) as core:
        if not core.clock.simulated:
            raise ApiError(409, "the clock follows wall time; set [clock] in the configuration to move it")
        time_ns = resolve(body, core)
        if time_ns < core.market.now_ns:
            raise ApiError(409, f"the clock moves only forward, and it reads {iso(core.market.now_ns)}")
        if time_ns - core.market.now_ns > MAX_MOVE_YEARS * _YEAR_NS:
            raise ApiError(400, f"one move is limited to {MAX_MOVE_YEARS} years")
        core.change_set.actions.append(f"clock moved to {iso(time_ns)}")
        core.move_clock(time_ns)
        return reply(_status(core))


def resolve(moment: Moment, core: Core) -> int:
    try:
        return resolve_time(moment.time, core.market)
    except ValueError as error:
        raise ApiError(400, str(error)) from None


def _phases(market: Market) -> list[View]:
    """The whole trade date of All Sessions classes, from the opening of order entry."""
    day = market.calendar.pattern_day(ALL_SESSIONS, number_date(market.phase.trade_date))
    phases = market.calendar.phases_from(
        ALL_SESSIONS, day.windows[0].start_ns, market.halts.row.curb_starts_ns
    )
    runs = [list(run) for _, run in groupby(phases, lambda phase: phase.name)]
    return [
        {"session": run[0].name, "starts": iso(run[0].start_ns), "ends": iso(run[-1].end_ns)} for run in runs
    ]


def _status(core: Core) -> dict[str, object]:
    phase = core.market.phase
    return {
        "time": iso(core.market.now_ns),
        "trade_date": number_date(phase.trade_date),
        "session": phase.name,
        "session_ends": iso(phase.end_ns),
        "simulated": core.clock.simulated,
        "live_orders": core.store.live_count,
    }
