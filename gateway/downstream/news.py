"""Reads a venue's auction notices and session statuses, and passes them on to the firms that want them.

A status has a *scope*, which is a class or a schedule, and a *source*, which is a venue or our own market.
Both sources report most changes, and firms hear of each change once.
"""

from collections import Counter
from typing import Final

from gateway.downstream.venue_report import stated_trade_date
from gateway.fix import codes, msg_types
from gateway.fix import fields as tags
from gateway.fix.dialects import Dialect
from gateway.fix.inbound.errors import DecodeErrors
from gateway.fix.inbound.instruments import read_leg_series, read_series, signed_ratio
from gateway.fix.inbound.numbers import read_price, read_size
from gateway.fix.outbound.events import AuctionNotice, SessionNotice, session_state
from gateway.fix.outbound.reports import Reports
from gateway.fix.outbound.standard import CLASS_HALTED
from gateway.fix.outbound.text import field
from gateway.fix.outbound.writer import AUCTION_TYPES
from gateway.fix.table import ALL
from gateway.handlers.session_status import SCHEDULES, notice_of, send_statuses
from gateway.market.market import ClassStatus, Market
from gateway.model.auction import AuctionKind
from gateway.model.client import Client
from gateway.model.routing import Routing
from gateway.model.strategy import Leg
from gateway.model.terms import Capacity, Instructions, OrderType, Terms
from gateway.model.times import number_date
from sessions.codec.encoder import encode
from sessions.codec.message import Entry, Message
from sessions.codec.parser import parse
from sessions.codec.scanning import scan

OURS: Final = ""  # our own market, as a source; no book has this name
_STATUSES_KEPT: Final = 10_000
_STATES: Final = (codes.HALTED, codes.OPEN, codes.CLOSED, codes.PRE_OPEN)

# Any valid header will do, for parsing an auction notice again.
_HEADER: Final = (
    field(tags.MSG_TYPE, msg_types.QUOTE_REQUEST)
    + field(tags.SENDER_COMP_ID, "-")
    + field(tags.TARGET_COMP_ID, "-")
    + field(tags.MSG_SEQ_NUM, "1")
    + field(tags.SENDING_TIME, "19700101-00:00:00")
)
_KINDS: Final = {code: kind for kind, code in AUCTION_TYPES.items()} | {
    kind.name: kind for kind in AuctionKind
}
_STANDARD_CAPACITIES: Final = {"A": Capacity.CUSTOMER, "P": Capacity.FIRM, "G": Capacity.FIRM}


class SessionStatusFilter:
    """It counts how often each source has reported each status, to tell a late copy from a new change."""

    def __init__(self) -> None:
        self.halts: dict[str, dict[str, ClassStatus]] = {}  # by scope, then by source
        self._told: dict[str, ClassStatus] = {}  # the latest sent to firms, by scope
        self._times_told: Counter[tuple[str, ClassStatus]] = Counter()
        self._times_said: Counter[tuple[str, str, ClassStatus]] = Counter()  # by source, scope and status
        self._last_said: dict[tuple[str, str], ClassStatus] = {}  # by source and scope

    def is_news(self, source: str, scope: str, status: ClassStatus) -> bool:
        """Whether firms should hear of it. A scope stays halted while any source says that it is."""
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
        status = ClassStatus(session_id.lower(), trade_date, state == codes.HALTED)
        for scope in self._scopes(book, fields, status):
            if self.status_filter.is_news(book, scope, status):
                notice = SessionNotice(scope, scope in SCHEDULES, session_id, state, trade_date)
                for client in self._clients.values():
                    send_statuses(client, [notice], self._reports)
        return True

    def after_logon(self, client: Client) -> None:
        """Tell of the venues' halts in force, other than those that our own market has too."""
        halts = [
            notice_of(scope, next(iter(sources.values())))
            for scope, sources in self.status_filter.halts.items()
            if sources and OURS not in sources
        ]
        send_statuses(client, halts, self._reports)

    def _scopes(self, book: str, fields: dict[int, str], status: ClassStatus) -> list[str]:
        """A book speaks only for the classes routed to it."""
        if tags.SYMBOL in fields:
            class_name = self._class_at(book, fields[tags.SYMBOL])
            return [class_name] if class_name else []
        # A Curbgate that speaks standard FIX 4.2 puts the schedule at the start of Text(58).
        schedule = fields.get(tags.TRADING_SESSION_SUB_ID) or fields.get(tags.TEXT, "").partition(" ")[0]
        schedules = [schedule] if schedule in SCHEDULES else list(SCHEDULES)
        if book == self._routing.default_book:
            return schedules
        # For any other book, our own calendar announces the hours. Only halts and resumptions are passed on.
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
        class_name = self._market.class_name(symbol)
        if self._routing.book_of(class_name) != book:
            return ""
        is_listed = self._market.class_of_root(symbol) is not None or self._market.roots_of(class_name)
        return class_name if is_listed else ""


# Reading the messages, in whichever dialect the venue speaks.


def auction_notice(message: Message, dialect: Dialect) -> AuctionNotice | None:
    """None unless it validly announces one auction.

    A venue's session parses leniently, so the dialect's fields are picked out and parsed again, strictly.
    """
    dictionary = dialect.dictionary()
    if msg_types.QUOTE_REQUEST not in dictionary.layouts:
        return None
    known = [pair for pair in scan(message.raw) if dialect.has_anywhere(msg_types.QUOTE_REQUEST, pair[0])]
    body = "".join([f"{tag}={value}\x01" for tag, value in known])
    request = parse(encode(dictionary.begin_string, _HEADER + body), dictionary)
    related = request.groups.get(tags.NO_RELATED_SYM, [])
    if request.problem is not None or len(related) != 1:
        return None
    fields, errors = request.fields | related[0].fields, DecodeErrors()
    legs = _legs(related[0], errors)
    capacity = codes.CAPACITIES.get(fields.get(tags.CAPACITY, "")) or _STANDARD_CAPACITIES.get(
        fields.get(tags.ORDER_CAPACITY, "")
    )
    price = read_price(fields.get(tags.PRICE), "", errors)
    terms = Terms(
        codes.SIDES[fields[tags.SIDE]],
        read_size(fields[tags.ORDER_QTY], "", errors),
        capacity or Capacity.FIRM,
        fields.get(tags.EXEC_BROKER, ""),
        None if legs else read_series(fields, errors),
        legs or None,
        price,
        OrderType.MARKET if price is None else OrderType.LIMIT,
        instructions=Instructions(attributable=tags.EXEC_BROKER in fields),
    )
    stated_kind = _KINDS.get(fields.get(tags.AUCTION_TYPE) or fields.get(tags.TEXT, ""))
    kind = stated_kind or (AuctionKind.COA if legs else AuctionKind.AIM)
    notice = AuctionNotice(
        fields.get(tags.AUCTION_ID, fields[tags.QUOTE_REQ_ID]), kind, terms, fields[tags.EXPIRE_TIME]
    )
    notice.has_capacity = capacity is not None
    return notice if errors.first is None else None


def stated_session(message: Message, own_session_id: str) -> tuple[str, str]:
    """The TradingSessionID and TradSesStatus of a session or security status. No status if unreadable."""
    fields = message.fields
    session_id = fields.get(tags.TRADING_SESSION_ID, "")
    if message.msg_type == msg_types.TRADING_SESSION_STATUS:
        state = fields.get(tags.TRAD_SES_STATUS, "")
        return session_id, state if session_id and state in _STATES else ""
    status = fields.get(tags.SECURITY_TRADING_STATUS, "")
    if tags.SYMBOL not in fields or status not in tags.FIELDS[tags.SECURITY_TRADING_STATUS].codes_in(ALL):
        return session_id, ""
    session_id = session_id or own_session_id
    return session_id, session_state(session_id, status == CLASS_HALTED)


def _legs(related: Entry, errors: DecodeErrors) -> tuple[Leg, ...]:
    legs = []
    for entry in related.groups.get(tags.NO_LEGS, ()):
        series = read_leg_series(entry.fields, errors)
        if series is not None:
            legs.append(Leg(series, signed_ratio(entry.fields, "", errors)))
    return tuple(legs)
