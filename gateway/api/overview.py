"""The gateway at a glance. The console asks every second, so nothing here visits orders or books."""

from aiohttp import web

from gateway.api.context import DRIVER, operating, reply
from gateway.api.views import View
from gateway.core import Core
from sessions import Session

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
                "clients": [_summary(core, session) for _, session in sorted(core.engine.sessions.items())],
            }
        )


@routes.get("/api/classes")
async def list_classes(request: web.Request) -> web.Response:
    async with operating(request) as core:
        return reply({"classes": sorted(set(map(core.market.class_name, core.market.catalog.roots())))})


def _summary(core: Core, session: Session) -> View:
    view: View = {
        "name": session.name,
        "role": "book",
        "state": "disabled" if session.disabled else "logged_on" if session.logged_on else "away",
        "peer": session.peer,
    }
    client = core.clients.get(session.name)
    if client is None:
        return view
    return view | {
        "role": "trading" if core.config.clients[client.name].drop_copy is None else "drop_copy",
        "cancel_on_disconnect": client.settings.cancel_on_disconnect,
        "live_orders": core.registry.risk.controls.exposure(client.name).live_orders,
    }
