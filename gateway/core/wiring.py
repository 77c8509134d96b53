"""The whole gateway without its sockets or its clock: the parts wired together, a batch at a time.

A batch is `begin`, any input, then `commit`. Its output may be sent only after `commit` returns.
"""

from gateway.book.engine import EmbeddedBook
from gateway.book.router import Router
from gateway.config import Config
from gateway.config.books import DEFAULT_BOOK
from gateway.core.clients import ClientRegistry
from gateway.core.counterparties import Counterparties
from gateway.core.firms import Firms
from gateway.core.restore import link_rows, restore, resume_market
from gateway.core.scheduler import Scheduler
from gateway.downstream.venues import Venues
from gateway.fix.outbound.reports import Reports
from gateway.handlers.dispatch import Requests
from gateway.handlers.session_status import Statuses
from gateway.journal import FileJournal, Recovered, Traffic
from gateway.journal.tables import (
    ACKNOWLEDGEMENTS,
    BOOK,
    CL_ORD_IDS,
    COUNTERS,
    EXECUTIONS,
    INSTRUMENTS,
    MARKET,
    ORDERS,
    QUOTING,
    RISK,
    SESSIONS,
    VENUE_TRADES,
    ChangeSet,
)
from gateway.market.series.catalog import Catalog
from gateway.model.client import Client
from gateway.model.times import SECOND
from gateway.ops.monitor import Monitor
from gateway.orders.disconnects import Disconnects
from gateway.orders.listener import BookListener
from gateway.orders.manager import OrderManager
from gateway.orders.store import OrderStore
from gateway.reporting.executions import Executions
from gateway.reporting.quoting import Quoting
from sessions import Application, Batch, Engine, Session


class Core:
    def __init__(
        self, config: Config, catalog: Catalog, journal: FileJournal, recovered: Recovered, wall_ns: int
    ) -> None:
        self.config = config
        self.journal = journal
        self.wall_ns = wall_ns
        self.clock, self.market = resume_market(config, catalog, recovered, wall_ns)
        self.monitor = Monitor()
        self.change_set = ChangeSet()

        self.clients: dict[str, Client] = {}
        self.sessions: dict[str, Session] = {}
        self.reports = Reports()
        self.store = OrderStore(self.clients)
        self.executions = Executions()
        self.quoting = Quoting(self.market, self.clients)
        book_listener = self.book_listener = BookListener(
            self.market, self.store, self.reports, self.monitor, self.executions, self.quoting
        )
        self.book = EmbeddedBook(self.market, book_listener)
        self.venues = Venues(
            config,
            self.market,
            self.store,
            book_listener,
            self.reports,
            self.executions,
            self.monitor,
            self.change_set,
        )
        self.router = Router(self.book)
        self.manager = OrderManager(self.market, self.store, book_listener, self.router)
        statuses = Statuses(self.market, self.clients, self.reports)
        self.scheduler = Scheduler(
            self.market, self.router, self.manager, self.reports, statuses, self.quoting
        )
        self.disconnects = Disconnects(self.manager)
        requests = Requests(self.store, self.manager, book_listener, self.reports)
        self.firms = Firms(
            self.clients, self.market, requests, self.disconnects, self.monitor, self.change_set, self.reports
        )
        application: Application = self.firms
        if self.venues.configs:
            application = Counterparties(self.firms, self.venues, self.manager, self.clients)
            statuses.is_news = self.venues.news.is_own_news
        self.engine = Engine(application, journal, config.limits.for_engine())
        self.venues.add_books(self.engine, link_rows(recovered), f"{config.data_dir} {wall_ns}")
        self.router.route(self.venues.books, self.venues.routes, DEFAULT_BOOK)
        controls = self.store.risk.controls
        controls.forwarded_classes, controls.forwards_all = (
            frozenset(self.venues.routes),
            config.book is not None,
        )
        if self.venues.books:
            self.store.risk.quotes.use_book(
                self.book.order_index, lambda name: not self.router.is_downstream(name)
            )
        else:
            self.store.risk.quotes.use_book(self.book.order_index)
        self.client_registry = ClientRegistry(
            config.fix.comp_id, self.engine, self.sessions, self.store, self.reports, self.change_set
        )
        self.client_registry.configure(config.clients)
        self._saved_counters = (0, 0)
        restore(self, recovered)

    def start(self, wall_ns: int) -> None:
        """Firms can connect from now on, so their grace period starts here and not before recovery."""
        grace_ns = round(self.config.fix.reconnect_grace_s * SECOND)
        self.disconnects.await_return(list(self.clients.values()), wall_ns + grace_ns)
        self.change_set.actions.append("started")

    def begin(self, wall_ns: int) -> None:
        self.wall_ns = wall_ns
        self.monitor.log.set_time(wall_ns)
        self.store.risk.rates.set_time(wall_ns)
        self.venues.set_time(wall_ns)
        if self.store.risk.lockouts.unpurged:  # after a restart: what they cover must not trade first
            self.scheduler.advance(self.market.now_ns)
            self.manager.drain()
        self.scheduler.advance(max(self.clock.now(wall_ns), self.market.now_ns))
        if self.venues.books:
            self.manager.drain()  # a link may have given up on a replace
        if wall_ns >= self.disconnects.grace_ends_ns:
            self.disconnects.end_grace()

    def move_clock(self, time_ns: int) -> None:
        self.clock.move_to(time_ns, self.wall_ns)
        self.scheduler.advance(time_ns)

    def commit(self, batch: Batch) -> None:
        """Append the batch's one record, unless nothing happened in it."""
        change_set = self.change_set
        orders = self.store.take_rows()
        change_set.put_all(ORDERS, orders)
        change_set.put_all(CL_ORD_IDS, self.store.history.take_rows())
        change_set.put_all(INSTRUMENTS, self.store.instruments.take_rows())
        change_set.put_all(EXECUTIONS, self.executions.take_rows())
        if self.venues.books:
            self.venues.trades.forget([order_id for order_id, row in orders.items() if row is None])
            change_set.put_all(VENUE_TRADES, self.venues.trades.take_rows())
            change_set.put_all(ACKNOWLEDGEMENTS, self.book_listener.awaited.take_rows())
        change_set.put_all(RISK, self.store.risk.take_rows())
        change_set.put_all(MARKET, self.market.take_rows())
        change_set.put_all(QUOTING, self.quoting.take_rows())
        if self.book_listener.remembered:
            change_set.put_all(BOOK, self.book_listener.remembered)
            self.book_listener.remembered = {}
        change_set.put_all(SESSIONS, batch.counters)
        counters = (self.store.next_order_id, self.reports.next_exec_id)
        if counters != self._saved_counters:
            self._saved_counters = counters
            change_set.put_all(COUNTERS, {"order": counters[0], "exec": counters[1]})
        if batch.traffic or change_set.changes or change_set.actions:
            traffic = [Traffic(t.session, t.inbound, t.epoch, t.first_seq, t.outbound) for t in batch.traffic]
            market = self.market
            self.journal.append(
                self.wall_ns,
                market.now_ns,
                market.phase.trade_date,
                traffic,
                change_set.changes,
                change_set.actions,
            )
            change_set.clear()
        else:
            self.journal.poll()
