"""Tell the clients that are logged on of each change of session or halt."""

from collections.abc import Callable
from typing import Final

from gateway.fix.outbound.reports import Reports
from gateway.fix.outbound.status_text import scope_text, status_text
from gateway.market.class_status import ClassStatus, status_in
from gateway.market.hours import Schedule
from gateway.market.market import Market
from gateway.model.client import Client

_SCHEDULES: Final = frozenset(schedule.value for schedule in Schedule)


class Statuses:
    def __init__(self, market: Market, clients: dict[str, Client], reports: Reports) -> None:
        self._market = market
        self._clients = clients
        self._reports = reports
        self._revision = market.revision
        self._told = market.statuses()
        self.is_news: Callable[[str, ClassStatus], bool] | None = None  # a venue may have said it first

    def publish(self) -> None:
        """Call before the book follows the market, so that the news comes ahead of its fills."""
        if self._revision == self._market.revision:
            return
        self._revision = self._market.revision
        told, self._told = self._told, self._market.statuses()
        news = {scope: status for scope, status in self._told.items() if status != told.get(scope)}
        for name, status in told.items():
            if status.halted and name not in self._told:  # a market-wide halt ended with its trading day
                news[name] = status_in(self._market.option_class(name).phase, False)
        if self.is_news is not None:
            news = {scope: status for scope, status in news.items() if self.is_news(scope, status)}
        for client in self._clients.values():
            tell(client, news, self._reports)


def tell(client: Client, statuses: dict[str, ClassStatus], reports: Reports) -> None:
    session = reports.sessions[client.name]
    if client.settings.status_messages and session.logged_on:
        for scope, status in statuses.items():
            body = status_text(status.phase, status.trade_date, status.halted, reports.time_text)
            session.send("h", body + scope_text(scope, scope in _SCHEDULES), session.route)
