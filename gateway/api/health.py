"""The routes that need no token: probes and metrics."""

from collections.abc import Iterator
from functools import partial

from aiohttp import web
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.core import Metric

from gateway.api.context import DRIVER
from gateway.driver import Driver
from gateway.ops.metrics import counters, gauge, make_registry

routes = web.RouteTableDef()


@routes.get("/healthz")
async def healthz(request: web.Request) -> web.Response:
    return web.Response(text="ok\n")


@routes.get("/readyz")
async def readyz(request: web.Request) -> web.Response:
    driver = request.app[DRIVER]
    unready = driver.unready or driver.unlinked
    return (
        web.Response(text=f"not ready: {unready}\n", status=503) if unready else web.Response(text="ready\n")
    )


@routes.get("/metrics")
async def metrics(request: web.Request) -> web.Response:
    registry = make_registry(partial(_read, request.app[DRIVER]))
    return web.Response(body=generate_latest(registry), headers={"Content-Type": CONTENT_TYPE_PLAIN_0_0_4})


def _read(driver: Driver) -> Iterator[Metric]:
    core = driver.core
    yield from counters(core.monitor)
    yield gauge("ready", "1 while orders can be taken", [], {(): not (driver.unready or driver.unlinked)})
    yield gauge("live_orders", "Orders not yet filled or cancelled", [], {(): core.registry.live_count})
    logged_on = {name: session.logged_on for name, session in core.sessions.items()}
    yield gauge("client_connected", "1 while the client is logged on", ["client"], logged_on)
    links = {name: book.link for name, book in core.venues.books.items()}
    linked = {name: link.is_up for name, link in links.items()}
    yield gauge("book_connected", "1 while the book is logged on and recovered", ["book"], linked)
    awaited = {name: len(link.waits) for name, link in links.items()}
    yield gauge("book_unanswered", "Orders that await the book's answer", ["book"], awaited)
