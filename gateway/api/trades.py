"""The latest trades, each with the fills that made it up."""

from itertools import groupby, islice

from aiohttp import web

from gateway.api.context import iso, operating, reply
from gateway.api.query import ClassFilter, Page, check_client, read_query
from gateway.api.views import View, instrument_view
from gateway.market.calendar.calendar import Calendar
from gateway.model.prices import format_price
from gateway.model.times import number_date
from gateway.reporting.rows import Execution

routes = web.RouteTableDef()


class TradeQuery(Page):
    client: str | None = None
    before: int | None = None

    def selects(self, fills: list[tuple[int, Execution]], wanted: ClassFilter) -> bool:
        return (self.before is None or fills[0][0] < self.before) and any(
            self.client in (None, fill.client) and wanted.admits(fill.class_name, fill.terms)
            for _, fill in fills
        )


@routes.get("/api/trades")
async def list_trades(request: web.Request) -> web.Response:
    query = read_query(request, TradeQuery)
    async with operating(request) as core:
        kept = core.executions.by_exec_id.values()
        wanted = ClassFilter(core.market, query.class_name, (fill.class_name for fill in kept))
        check_client(query.client, core.clients, (fill.client for fill in kept))
        groups = groupby(
            reversed(core.executions.by_exec_id.items()), lambda item: item[1].trade_id or -item[0]
        )
        trades = (each for _, fills in groups if query.selects(each := list(fills)[::-1], wanted))
        return reply({"trades": [_view(core.market.calendar, each) for each in islice(trades, query.limit)]})


def _view(calendar: Calendar, fills: list[tuple[int, Execution]]) -> View:
    first = fills[0][1]
    return {
        "trade_id": first.trade_id,
        "time": iso(first.time_ns),
        "trade_date": number_date(first.trade_date),
        "session": first.session,
        "class": first.class_name,
        "catastrophic_error_deadline": iso(_deadline_ns(calendar, [fill for _, fill in fills])),
        "fills": [_fill_view(exec_id, fill) for exec_id, fill in fills],
    }


def _fill_view(exec_id: int, fill: Execution) -> View:
    legs = {"leg_prices": [format_price(price) for price in fill.leg_prices]} if fill.leg_prices else {}
    return {
        "exec_id": exec_id,
        "order_id": fill.order_id,
        "client": fill.client,
        "cl_ord_id": fill.cl_ord_id,
        **instrument_view(fill.terms),
        "side": fill.terms.side,
        "quantity": fill.quantity,
        "price": format_price(fill.price),
        **legs,
        "liquidity": fill.liquidity,
    }


def _deadline_ns(calendar: Calendar, fills: list[Execution]) -> int | None:
    """A spread's is that of the leg that expires first."""
    expiries = [fill.terms.series.expiry for fill in fills if fill.terms.series is not None]
    expiries += [leg.series.expiry for fill in fills for leg in fill.terms.legs or ()]
    try:
        return calendar.catastrophic_error_deadline_ns(
            fills[0].class_name, number_date(fills[0].trade_date), number_date(min(expiries))
        )
    except ValueError:  # the calendar has since been edited to close that day
        return None
