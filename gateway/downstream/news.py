"""Pass a venue's auction notices and session statuses on to the firms that want them."""

from collections import Counter
from typing import Final

from gateway.downstream.notices import auction_notice, stated_session, stated_trade_date
from gateway.fix import fields as tags
from gateway.fix.dialects import Dialect
from gateway.fix.outbound.events import HALTED, SessionNotice
from gateway.fix.outbound.reports import Reports
from gateway.handlers.session_status import SCHEDULES, notice_of, tell
from gateway.market.market import ClassStatus, Market
from gateway.model.client import Client
from gateway.model.routing import Routing
from gateway.model.times import number_date
from sessions import Message

# Session statuses have two sources, our own market and a venue. Firms hear each piece of news once.


OURS: Final = ""  # as a source; no book has this name
_STATUSES_KEPT: Final = 10_000


class SessionStatusFilter:
    def __init__(self) -> None:
        self.halts: dict[str, dict[str, ClassStatus]] = {}  # by scope, then by source
        self._told: dict[str, ClassStatus] = {}
        self._times_told: Counter[tuple[str, ClassStatus]] = Counter()
        self._times_said: Counter[tuple[str, str, ClassStatus]] = Counter()
        self._last_said: dict[tuple[str, str], ClassStatus] = {}

    def is_news(self, source: str, scope: str, status: ClassStatus) -> bool:
        """A scope is halted while either source says so. A source that lags does not repeat the other."""
        if len(self._times_said) > _STATUSES_KEPT:
            for memory in (self._told, self._times_told, self._times_said, self._last_said):
                memory.clear()
        if self._last_said.get((source, scope)) != status:
            self._last_said[source, scope] = status
            self._times_said[source, scope, status] += 1
        halts = self.halts.setdefault(scope, {})
        if status.halted:
            halts[source] = status
        else:
            halts.pop(source, None)
        told = self._told.get(scope)
        if status == told or (halts and not status.halted):
            return False
        about_halt = status.halted or (told is not None and told.halted)
        times = self._times_said[source, scope, status]
        if not about_halt and times <= self._times_told[scope, status]:
            return False
        self._told[scope] = status
        self._times_told[scope, status] = times
        return True

    def forget_halts(self, source: str) -> None:
        """A venue's halt may end unheard while the link is down."""
        for halts in self.halts.values():
            halts.pop(source, None)


class VenueNews:
    def __init__(
        self, market: Market, clients: dict[str, Client], reports: Reports, routing: Routing
    ) -> None:
        self.status_filter = SessionStatusFilter()
        self._market = market
        self._clients = clients
        self._reports = reports
        self._routing = routing

    def is_own_news(self, scope: str, status: ClassStatus) -> bool:
        return self.status_filter.is_news(OURS, scope, status)

    def auction(self, book: str, dialect: Dialect, message: Message) -> bool:
        """False if it cannot be read."""
        notice = auction_notice(message, dialect)
        if notice is not None and self._class_at(book, message.fields[tags.SYMBOL]):
            self._reports.notify(notice)
        return notice is not None

    def status(self, book: str, message: Message) -> bool:
        """False if it cannot be read."""
        fields = message.fields
        class_name = self._class_at(book, fields[tags.SYMBOL]) if tags.SYMBOL in fields else ""
        own_phase = self._market.option_class(class_name).phase if class_name else self._market.phase
        session_id, state = stated_session(message, own_phase.name.upper())
        if not state:
            return False
        trade_date = stated_trade_date(fields) or self._market.phase.trade_date
        status = ClassStatus(session_id.lower(), trade_date, state == HALTED)
        for scope in self._scopes(book, fields, status):
            if self.status_filter.is_news(book, scope, status):
                notice = SessionNotice(scope, scope in SCHEDULES, session_id, state, trade_date)
                for client in self._clients.values():
                    tell(client, [notice], self._reports)
        return True

    def after_logon(self, client: Client) -> None:
        """Tell of the venues' halts in force, other than those that our own market has too."""
        halts = [
            notice_of(scope, next(iter(sources.values())))
            for scope, sources in self.status_filter.halts.items()
            if sources and OURS not in sources
        ]
        tell(client, halts, self._reports)

    def _scopes(self, book: str, fields: dict[int, str], status: ClassStatus) -> list[str]:
        """A book speaks only for the classes routed to it."""
        if tags.SYMBOL in fields:
            class_name = self._class_at(book, fields[tags.SYMBOL])
            return [class_name] if class_name else []
        # In standard FIX 4.2, a Curbgate has only the start of Text(58) to name it in.
        schedule = fields.get(tags.TRADING_SESSION_SUB_ID) or fields.get(tags.TEXT, "").partition(" ")[0]
        schedules = [schedule] if schedule in SCHEDULES else list(SCHEDULES)
        if book == self._routing.default_book:
            return schedules
        # Its classes' hours are told from our own calendar, which leaves halts and their ends.
        history, today = self._market.calendar.history, number_date(self._market.phase.trade_date)
        return [
            name
            for name, routed_to in self._routing.book_by_class.items()
            if routed_to == book
            and history.schedule(history.pattern(name), today).value in schedules
            and (status.halted or book in self.status_filter.halts.get(name, ()))
        ]

    def _class_at(self, book: str, symbol: str) -> str:
        """The class that a root or a class's name stands for, if it is listed and routed to the book."""
        name = self._market.class_name(symbol)
        if self._routing.book_of(name) != book:
            return ""
        return name if self._market.class_of_root(symbol) is not None or self._market.roots_of(name) else ""
