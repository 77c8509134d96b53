"""The quoting-obligation report."""

from datetime import date

from aiohttp import web

from gateway.api.context import ApiError, Body, operating, reply
from gateway.api.query import read_query
from gateway.api.views import View
from gateway.model.times import SECOND, date_number, number_date
from gateway.reporting.obligation import REQUIRED_PERCENT, Line, is_met, lines

routes = web.RouteTableDef()


class QuotingQuery(Body):
    trade_date: date | None = None


@routes.get("/api/quoting")
async def quoting_report(request: web.Request) -> web.Response:
    query = read_query(request, QuotingQuery)
    async with operating(request) as core:
        trade_date = query.trade_date or number_date(core.market.phase.trade_date)
        core.quoting.catch_up()
        days = [day for day in core.quoting.days.values() if day.trade_date == date_number(trade_date)]
        if query.trade_date is not None and not days:
            raise ApiError(404, f"no quoting record is kept for {trade_date}")
        makers = []
        for name, client in core.clients.items():
            if appointments := client.settings.appointments:
                appointed = [day for day in days if day.class_name in appointments]
                makers.append(
                    _view(name, [line for day in appointed for line in lines(core.market, day, name)])
                )
        return reply(
            {"trade_date": trade_date, "required_percent": REQUIRED_PERCENT, "market_makers": makers}
        )


def _view(client: str, counted: list[Line]) -> View:
    quoted_ns, open_ns = sum(line.quoted_ns for line in counted), sum(line.open_ns for line in counted)
    classes = [
        {"class": line.class_name, "session": line.session, "series": line.series}
        | _times(line.quoted_ns, line.open_ns)
        for line in counted
    ]
    return {
        "client": client,
        **_times(quoted_ns, open_ns),
        "met": is_met(quoted_ns, open_ns),
        "classes": classes,
    }


def _times(quoted_ns: int, open_ns: int) -> View:
    return {
        "quoted_s": quoted_ns / SECOND,
        "open_s": open_ns / SECOND,
        "percent": quoted_ns * 10_000 // open_ns / 100 if open_ns else None,  # cut, so 59.999 is not 60
    }
