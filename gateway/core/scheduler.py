"""Move market time forward so that everything due on the way happens, in order and at its own time."""

from gateway.book.protocol import Book
from gateway.fix.outbound.reports import Reports
from gateway.handlers.session_status import StatusPublisher
from gateway.market.market import Market
from gateway.orders.manager import OrderManager
from gateway.reporting.quoting import Quoting


class Scheduler:
    def __init__(
        self,
        market: Market,
        book: Book,
        manager: OrderManager,
        reports: Reports,
        statuses: StatusPublisher,
        quoting: Quoting,
    ) -> None:
        self._market = market
        self._book = book
        self._manager = manager
        self._reports = reports
        self._statuses = statuses
        self._quoting = quoting

    def next_due_ns(self) -> int:
        return min(self._market.next_change_ns, self._book.next_due_ns())

    def advance(self, target_ns: int) -> None:
        while (due_ns := self.next_due_ns()) <= target_ns:
            self._set_time(max(due_ns, self._market.now_ns))
            self.follow_market()
        self._set_time(target_ns)

    def follow_market(self) -> None:
        """Do what the market's time and state now call for."""
        self._statuses.publish()
        self._quoting.follow_market()
        self._book.advance()
        self._manager.drain()

    def _set_time(self, now_ns: int) -> None:
        self._market.advance(now_ns)
        self._reports.set_time(now_ns, self._market.phase.trade_date)
        self._manager.follow_time()
