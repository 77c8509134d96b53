"""Refusals since the process started: how many for each reason, and the latest in full."""

from collections import Counter
from itertools import chain, islice
from typing import Annotated

from aiohttp import web
from msgspec import Meta

from gateway.api.context import Body, iso, operating, reply
from gateway.api.query import read_query
from gateway.api.views import View
from gateway.ops.log_queue import MAX_VALUE_CHARACTERS
from gateway.ops.monitor import REJECTS_KEPT, Reject

routes = web.RouteTableDef()


class RejectsQuery(Body):
    limit: Annotated[int, Meta(ge=1, le=REJECTS_KEPT)] = 100


@routes.get("/api/rejects")
async def list_rejects(request: web.Request) -> web.Response:
    query = read_query(request, RejectsQuery)
    async with operating(request) as core:
        monitor = core.monitor
        counts: Counter[str] = Counter()
        for labels, count in chain(monitor.rejects.items(), monitor.venue_rejects.items()):
            counts[labels[0]] += count
        latest = [_view(reject) for reject in islice(reversed(monitor.latest_rejects), query.limit)]
        return reply({"wall_time": iso(core.wall_ns), "counts": counts, "latest": latest})


def _view(reject: Reject) -> View:
    refusal = reject.refusal
    return {
        "number": reject.number,
        "wall_time": iso(reject.wall_ns),
        "client": reject.client,
        "cl_ord_id": reject.cl_ord_id[:MAX_VALUE_CHARACTERS],
        "class": reject.class_name or None,
        "session": reject.session,
        "reason": refusal.reason.code,
        "cause": refusal.cause[:MAX_VALUE_CHARACTERS],
        "rule": refusal.reason.rule or None,
        "book": reject.book or None,
    }
