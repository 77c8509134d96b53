"""What a standby answers over HTTP."""

from collections.abc import Callable, Iterator

from aiohttp import web
from prometheus_client.core import Metric

from gateway.api.context import reply
from gateway.api.health import healthz, process_metrics, scrape
from gateway.ops.vitals import Vitals


def make_standby_app(vitals: Vitals, trouble: Callable[[], str]) -> web.Application:
    def why() -> str:
        return f"standby; {trouble()}" if trouble() else "standby"

    def read() -> Iterator[Metric]:
        return process_metrics(vitals, is_ready=False, has_failed=False)

    async def metrics(request: web.Request) -> web.Response:
        return scrape(read)

    async def unready(request: web.Request) -> web.Response:
        return web.Response(text=f"not ready: {why()}\n", status=503)

    async def refuse(request: web.Request) -> web.Response:
        return reply({"error": "standby: ask the leader"}, 503)

    app = web.Application()
    app.router.add_get("/healthz", healthz)
    app.router.add_get("/metrics", metrics)
    app.router.add_get("/readyz", unready)
    app.router.add_get("/leaderz", unready)
    app.router.add_route("*", "/{path:.*}", refuse)
    return app
