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
                "embedded_book": not core.router.is_downstream(None),
                "downstream_classes": sorted(core.venues.routes),
                "clients": [
                    client_view(core, session) for _, session in sorted(core.engine.sessions.items())
                ],
            }
        )


@routes.get("/api/classes")
async def list_classes(request: web.Request) -> web.Response:
    async with operating(request) as core:
        return reply({"classes": sorted(set(map(core.market.class_name, core.market.catalog.roots())))})
