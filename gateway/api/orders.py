"""Live and recently finished orders."""

from itertools import islice
from typing import Literal

from aiohttp import web

from gateway.api.context import ApiError, ClassFilter, ListQuery, check_client, core_batch, read_query, reply
from gateway.api.views import order_view
from gateway.core.wiring import Core
from gateway.model.order import Order

routes = web.RouteTableDef()


class OrderQuery(ListQuery):
    client: str | None = None
    cl_ord_id: str | None = None
    status: Literal["live", "finished", "all"] = "live"
    before: int | None = None

    def selects(self, order: Order, wanted: ClassFilter) -> bool:
        return (
            (self.before is None or order.id < self.before)
            and self.client in (None, order.client)
            and self.cl_ord_id in (None, order.cl_ord_id)
            and wanted.admits(order.class_name, order.terms)
            and self.status in ("all", "live" if order.is_live else "finished")
        )


@routes.get("/api/orders")
async def list_orders(request: web.Request) -> web.Response:
    query = read_query(request, OrderQuery)
    async with core_batch(request) as core:
        orders = core.store.orders.values()
        wanted = ClassFilter(core.market, query.class_name, (order.class_name for order in orders))
        check_client(query.client, core.clients, (order.client for order in orders))
        newest_first = (order for order in reversed(orders) if query.selects(order, wanted))
        return reply({"orders": [order_view(order) for order in islice(newest_first, query.limit)]})


@routes.get("/api/orders/{order_id:[0-9]{1,18}}")
async def show_order(request: web.Request) -> web.Response:
    async with core_batch(request) as core:
        return reply(order_view(order_in_path(request, core)))


def order_in_path(request: web.Request, core: Core) -> Order:
    order_id = int(request.match_info["order_id"])
    order = core.store.orders.get(order_id)
    if order is None:
        raise ApiError(
            404, f"order {order_id} is neither live nor recently finished; try `curbgate journal order`"
        )
    return order
