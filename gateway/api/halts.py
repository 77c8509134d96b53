"""Halt and resume a class, report a market decline, and delay Curb."""

from typing import Annotated, Literal

import msgspec
from aiohttp import web

from gateway.api.clock import Moment, resolve
from gateway.api.context import ApiError, Body, iso, operating, read_body, reply
from gateway.api.query import listed_class
from gateway.core.wiring import Core
from gateway.market.market import Market
from gateway.model.times import SECOND

MAX_DURATION_S = 7 * 24 * 60 * 60

routes = web.RouteTableDef()


class Halt(Body):
    class_name: str = msgspec.field(name="class")
    duration_s: Annotated[int, msgspec.Meta(ge=1, le=MAX_DURATION_S)] | None = None


class Decline(Body):
    level: Literal[1, 2, 3]


@routes.get("/api/halts")
async def list_halts(request: web.Request) -> web.Response:
    async with operating(request) as core:
        return reply(_halts(core.market))


@routes.post("/api/halts")
async def halt(request: web.Request) -> web.Response:
    body = await read_body(request, Halt)
    async with operating(request) as core:
        name = listed_class(core.market, body.class_name)
        changed = core.market.halt(name, None if body.duration_s is None else body.duration_s * SECOND)
        how_long = "" if body.duration_s is None else f" for {body.duration_s} s"
        return _carry_out(core, changed, f"{name} halted{how_long}")


@routes.delete("/api/halts/{class_name:.+}")
async def resume(request: web.Request) -> web.Response:
    async with operating(request) as core:
        # A halted class may have left the series files since.
        name = listed_class(core.market, request.match_info["class_name"], core.market.halts.row.classes)
        return _carry_out(core, core.market.resume(name), f"{name} resumed")


@routes.post("/api/market-decline")
async def market_decline(request: web.Request) -> web.Response:
    body = await read_body(request, Decline)
    async with operating(request) as core:
        return _carry_out(core, core.market.decline(body.level), f"Level {body.level} market decline")


@routes.post("/api/curb-delay")
async def delay_curb(request: web.Request) -> web.Response:
    body = await read_body(request, Moment)
    async with operating(request) as core:
        starts_ns = resolve(body, core)
        try:
            changed = core.market.delay_curb(starts_ns)
        except ValueError as error:
            raise ApiError(409, str(error)) from None
        return _carry_out(core, changed, f"Curb set to start at {iso(starts_ns)}")


def _carry_out(core: Core, changed: bool, action: str) -> web.Response:
    if changed:
        core.change_set.actions.append(action)
        core.scheduler.follow_market()
    return reply({"changed": changed, **_halts(core.market)})


def _halts(market: Market) -> dict[str, object]:
    row = market.halts.row
    decline = {"level": max(row.declines, default=0), "until": iso(row.market_ends_ns)}
    return {
        "halts": [
            {"class": name, "until": iso(halt.ends_ns)}
            for name, halt in sorted(row.classes.items())
            if halt.ends_ns > market.now_ns
        ],
        "market_decline": decline if row.market_ends_ns > market.now_ns else None,
        "curb_delayed_until": iso(row.curb_starts_ns or None),
    }
