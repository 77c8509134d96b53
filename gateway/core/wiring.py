"""The whole gateway without its sockets or its clock: the parts wired together, a batch at a time.

A batch is `begin`, any input, then `commit`. Its output may be sent only after `commit` returns.
"""

from gateway.book.engine import EmbeddedBook
from gateway.book.router import Router
from gateway.config import Config
from gateway.config.books import DEFAULT_BOOK
from gateway.core.clients import Roster
from gateway.core.counterparties import Counterparties
from gateway.core.firms import Firms
from gateway.core.restore import link_rows, restore, resume_market
from gateway.core.scheduler import Timeline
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
    Ledger,
)
from gateway.market.series.catalog import Catalog
from gateway.model.client import Client
from gateway.model.times import SECOND
from gateway.ops.monitor import Monitor
from gateway.orders.disconnects import Disconnects
from gateway.orders.listener import Outcomes
from gateway.orders.manager import OrderManager
from gateway.orders.store import Registry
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
        self.ledger = Ledger()

        self.clients: dict[str, Client] = {}
        self.sessions: dict[str, Session] = {}
        self.reports = Reports()
        self.registry = Registry(self.clients)
        self.executions = Executions()
        self.quoting = Quoting(self.market, self.clients)
        outcomes = self.outcomes = Outcomes(
            self.market, self.registry, self.reports, self.monitor, self.executions, self.quoting
        )
        self.book = EmbeddedBook(self.market, outcomes)
        self.venues = Venues(
            config,
            self.market,
            self.registry,
            outcomes,
            self.reports,
            self.executions,
            self.monitor,
            self.ledger,
        )
        self.router = Router(self.book)
        self.manager = OrderManager(self.market, self.registry, outcomes, self.router)
        statuses = Statuses(self.market, self.clients, self.reports)
        self.timeline = Timeline(self.market, self.router, self.manager, self.reports, statuses, self.quoting)
        self.disconnects = Disconnects(self.manager)
        requests = Requests(self.registry, self.manager, outcomes, self.reports)
        self.firms = Firms(
            self.clients, self.market, requests, self.disconnects, self.monitor, self.ledger, self.reports
        )
        application: Application = self.firms
        if self.venues.configs:
            application = Counterparties(self.firms, self.venues, self.manager, self.clients)
            statuses.is_news = self.venues.news.is_own_news
        self.engine = Engine(application, journal, config.limits.for_engine())
        self.venues.add_books(self.engine, link_rows(recovered), f"{config.data_dir} {wall_ns}")
        self.router.route(self.venues.books, self.venues.routes, DEFAULT_BOOK)
        controls = self.registry.risk.controls
        controls.forwarded_classes, controls.forwards_all = (
            frozenset(self.venues.routes),
            config.book is not None,
        )
        if self.venues.books:
            self.registry.risk.quotes.use_book(
                self.book.inventory, lambda name: not self.router.is_downstream(name)
            )
        else:
            self.registry.risk.quotes.use_book(self.book.inventory)
        self.roster = Roster(
            config.fix.comp_id, self.engine, self.sessions, self.registry, self.reports, self.ledger
        )
        self.roster.configure(config.clients)
        self._saved_counters = (0, 0)
        restore(self, recovered)

    def start(self, wall_ns: int) -> None:
        """Firms can connect from now on, so their grace period starts here and not before recovery."""
        grace_ns = round(self.config.fix.reconnect_grace_s * SECOND)
        self.disconnects.await_return(list(self.clients.values()), wall_ns + grace_ns)
        self.ledger.actions.append("started")

    def begin(self, wall_ns: int) -> None:
        self.wall_ns = wall_ns
        self.monitor.log.set_time(wall_ns)
        self.registry.risk.rates.set_time(wall_ns)
        self.venues.set_time(wall_ns)
        if self.registry.risk.lockouts.unswept:  # after a restart: what they cover must not trade first
            self.timeline.advance(self.market.now_ns)
            self.manager.settle()
        self.timeline.advance(max(self.clock.now(wall_ns), self.market.now_ns))
        if self.venues.books:
            self.manager.settle()  # a link may have given up on a replace
        if wall_ns >= self.disconnects.grace_ends_ns:
            self.disconnects.end_grace()

    def move_clock(self, time_ns: int) -> None:
        self.clock.move_to(time_ns, self.wall_ns)
        self.timeline.advance(time_ns)

    def commit(self, batch: Batch) -> None:
        """Append the batch's one record, unless nothing happened in it."""
        ledger = self.ledger
        orders = self.registry.take_rows()
        ledger.put_all(ORDERS, orders)
        ledger.put_all(CL_ORD_IDS, self.registry.history.take_rows())
        ledger.put_all(INSTRUMENTS, self.registry.instruments.take_rows())
        ledger.put_all(EXECUTIONS, self.executions.take_rows())
        if self.venues.books:
            self.venues.trades.forget([order_id for order_id, row in orders.items() if row is None])
            ledger.put_all(VENUE_TRADES, self.venues.trades.take_rows())
            ledger.put_all(ACKNOWLEDGEMENTS, self.outcomes.awaited.take_rows())
        ledger.put_all(RISK, self.registry.risk.take_rows())
        ledger.put_all(MARKET, self.market.take_rows())
        ledger.put_all(QUOTING, self.quoting.take_rows())
        if self.outcomes.remembered:
            ledger.put_all(BOOK, self.outcomes.remembered)
            self.outcomes.remembered = {}
        ledger.put_all(SESSIONS, batch.counters)
        counters = (self.registry.next_order_id, self.reports.next_exec_id)
        if counters != self._saved_counters:
            self._saved_counters = counters
            ledger.put_all(COUNTERS, {"order": counters[0], "exec": counters[1]})
        if batch.traffic or ledger.changes or ledger.actions:
            traffic = [Traffic(t.session, t.inbound, t.epoch, t.first_seq, t.outbound) for t in batch.traffic]
            market = self.market
            self.journal.append(
                self.wall_ns, market.now_ns, market.phase.trade_date, traffic, ledger.changes, ledger.actions
            )
            ledger.clear()
        else:
            self.journal.poll()
