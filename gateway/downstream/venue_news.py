"""Pass a venue's auction notices and session statuses on to the firms that want them."""

from typing import Final

from gateway.downstream.bulletin import OURS, Bulletin
from gateway.downstream.notices import auction_notice, stated_trade_date
from gateway.fix import tags
from gateway.fix.outbound.reports import Reports
from gateway.market.class_status import ClassStatus
from gateway.market.hours import Schedule
from gateway.market.market import Market
from gateway.model.client import Client
from gateway.orders.outcomes import Outcomes
from gateway.orders.statuses import tell
from sessions import Message

_SCHEDULES: Final = tuple(schedule.value for schedule in Schedule)
_TRAD_SES_STATUS: Final = 340
_SUB_ID: Final = 625
_STATES: Final = ("1", "2", "3", "4")
_HALTED: Final = "1"


class VenueNews:
    def __init__(
        self,
        market: Market,
        clients: dict[str, Client],
        reports: Reports,
        outcomes: Outcomes,
        routes: dict[str, str],
        default: str,
    ) -> None:
        self.bulletin = Bulletin()
        self._market = market
        self._clients = clients
        self._reports = reports
        self._outcomes = outcomes
        self._routes = routes
        self._default = default

    def is_own_news(self, scope: str, status: ClassStatus) -> bool:
        return self.bulletin.is_news(OURS, scope, status)

    def auction(self, book: str, message: Message) -> bool:
        """False if it cannot be read."""
        body = auction_notice(message)
        if body is not None and self._class_at(book, message.fields[tags.SYMBOL]):
            self._outcomes.notify(body)
        return body is not None

    def status(self, book: str, message: Message) -> bool:
        """False if it cannot be read."""
        fields = message.fields
        session_id, state = fields.get(tags.TRADING_SESSION_ID), fields.get(_TRAD_SES_STATUS)
        if not session_id or state not in _STATES:
            return False
        trade_date = stated_trade_date(fields) or self._market.phase.trade_date
        status = ClassStatus(session_id.lower(), trade_date, state == _HALTED)
        body = (
            f"336={session_id}\x01340={state}\x0175={trade_date}\x01325=Y\x0160={self._reports.time_text}\x01"
        )
        for scope in self._scopes(book, fields, status):
            if self.bulletin.is_news(book, scope, status):
                self._tell_all(f"{body}{_SUB_ID if scope in _SCHEDULES else tags.SYMBOL}={scope}\x01")
        return True

    def greet(self, client: Client) -> None:
        """Tell of the venues' halts in force, other than those that our own market has too."""
        halts = {
            scope: next(iter(sources.values()))
            for scope, sources in self.bulletin.halts.items()
            if sources and OURS not in sources
        }
        tell(client, halts, self._reports)

    def _scopes(self, book: str, fields: dict[int, str], status: ClassStatus) -> list[str]:
        """A book speaks only for the classes routed to it."""
        if tags.SYMBOL in fields:
            class_name = self._class_at(book, fields[tags.SYMBOL])
            return [class_name] if class_name else []
        schedule = fields.get(_SUB_ID, "")
        schedules = [schedule] if schedule in _SCHEDULES else list(_SCHEDULES)
        if book == self._default:
            return schedules
        # Its classes' hours are told from our own calendar, which leaves halts and their ends.
        return [
            name
            for name, routed_to in self._routes.items()
            if routed_to == book
            and self._market.calendar.history.pattern(name).schedule.value in schedules
            and (status.halted or book in self.bulletin.halts.get(name, ()))
        ]

    def _class_at(self, book: str, symbol: str) -> str:
        """The class that a root or a class's name stands for, if it is listed and routed to the book."""
        name = self._market.class_name(symbol)
        if self._routes.get(name, self._default) != book:
            return ""
        return name if self._market.class_of_root(symbol) is not None or self._market.roots_of(name) else ""

    def _tell_all(self, body: str) -> None:
        for name, client in self._clients.items():
            session = self._reports.sessions[name]
            if client.settings.status_messages and session.logged_on:
                session.send("h", body, session.route)
