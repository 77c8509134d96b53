"""Pass a venue's auction notices and session statuses on to the firms that want them."""

from gateway.downstream.bulletin import OURS, Bulletin
from gateway.downstream.notices import auction_notice, stated_session, stated_trade_date
from gateway.fix import fields as tags
from gateway.fix.dialects import Dialect
from gateway.fix.outbound.events import HALTED, SessionNotice
from gateway.fix.outbound.reports import Reports
from gateway.market.class_status import ClassStatus
from gateway.market.market import Market
from gateway.model.client import Client
from gateway.model.times import number_date
from gateway.orders.outcomes import Outcomes
from gateway.orders.statuses import SCHEDULES, notice_of, tell
from sessions import Message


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

    def auction(self, book: str, dialect: Dialect, message: Message) -> bool:
        """False if it cannot be read."""
        notice = auction_notice(message, dialect)
        if notice is not None and self._class_at(book, message.fields[tags.SYMBOL]):
            self._outcomes.notify(notice)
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
            if self.bulletin.is_news(book, scope, status):
                notice = SessionNotice(scope, scope in SCHEDULES, session_id, state, trade_date)
                for client in self._clients.values():
                    tell(client, [notice], self._reports)
        return True

    def greet(self, client: Client) -> None:
        """Tell of the venues' halts in force, other than those that our own market has too."""
        halts = [
            notice_of(scope, next(iter(sources.values())))
            for scope, sources in self.bulletin.halts.items()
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
        if book == self._default:
            return schedules
        # Its classes' hours are told from our own calendar, which leaves halts and their ends.
        history, today = self._market.calendar.history, number_date(self._market.phase.trade_date)
        return [
            name
            for name, routed_to in self._routes.items()
            if routed_to == book
            and history.schedule(history.pattern(name), today).value in schedules
            and (status.halted or book in self.bulletin.halts.get(name, ()))
        ]

    def _class_at(self, book: str, symbol: str) -> str:
        """The class that a root or a class's name stands for, if it is listed and routed to the book."""
        name = self._market.class_name(symbol)
        if self._routes.get(name, self._default) != book:
            return ""
        return name if self._market.class_of_root(symbol) is not None or self._market.roots_of(name) else ""
