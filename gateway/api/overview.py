"""The gateway at a glance. The console asks every second, so nothing here visits orders or books."""

from aiohttp import web

from gateway.api.clients import client_view
from gateway.api.context import DRIVER, operating, reply

routes = web.RouteTableDef()


@routes.get("/api/overview")
async def overview(request: web.Request) -> web.Response:
    driver = request.app[DRIVER]
    async with operating(request) as core:
        return reply(
            {
                "unready": driver.unready or driver.unlinked or None,
                "orders": core.monitor.orders,
                "fills": core.monitor.fills,
                "embedded_book": core.routing.default_book is None,
                "downstream_classes": sorted(core.routing.book_by_class),
                "clients": [
                    client_view(core, session) for _, session in sorted(core.engine.sessions.items())
                ],
            }
        )


@routes.get("/api/classes")
async def list_classes(request: web.Request) -> web.Response:
    async with operating(request) as core:
        return reply({"classes": sorted(set(map(core.market.class_name, core.market.catalog.roots())))})
