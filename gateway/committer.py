"""Journal each batch, then write its log lines and set the alarm for whatever the market has due next."""

import asyncio
from contextlib import suppress
from time import time_ns
from typing import Final

import structlog

from gateway.core import Core
from gateway.model.times import MILLISECOND, SECOND
from gateway.ops.latencies import Latencies
from gateway.ops.log_queue import LogLine
from gateway.replication import Replication
from sessions import Batch, Server

# The server opens a batch ten times a second anyway; only what is due sooner needs a timer.
_TIMER_HORIZON_NS: Final = 200 * MILLISECOND


class Committer:
    def __init__(self, core: Core, replication: Replication | None) -> None:
        awaited = {name: book.link.waits for name, book in core.venues.books.items()}
        self.latencies = Latencies(core.monitor, awaited, core.registry.next_order_id)
        self.server = Server(core.engine, self.commit, core.begin)
        self._core = core
        self._replication = replication
        self._log = structlog.get_logger()
        self._timer: asyncio.TimerHandle | None = None
        # Of the batch being committed. While it is replicated, the core goes on to the next.
        self._has_traffic = False
        self._opened_ns = 0
        self._started_ns = 0
        self._next_order_id = 0
        self._requests = 0
        self._lines: list[LogLine] = []

    def commit(self, batch: Batch) -> None:
        core, replication = self._core, self._replication
        self._started_ns = time_ns()
        core.commit(batch)
        self._has_traffic, self._opened_ns = len(batch.traffic) > 0, core.wall_ns
        self._next_order_id, self._requests = core.registry.next_order_id, core.monitor.requests
        self._lines = core.monitor.log.take()
        if replication is None or replication.is_settled():
            self._committed()
        else:
            self.server.hold()
            replication.when_settled(self._replicated)

    def _replicated(self) -> None:
        self._committed()
        self.server.release()

    def _committed(self) -> None:
        core = self._core
        if self._has_traffic:
            later = core.monitor.requests - self._requests
            self.latencies.committed(self._opened_ns, self._started_ns, time_ns(), self._next_order_id, later)
        for line in self._lines:
            with suppress(OSError):  # a log that cannot be written must not stop trading
                self._log.log(line.level, line.event, **line.values)
        self.stop_timer()
        wait_ns = core.clock.wall_wait_ns(core.timeline.next_due_ns(), core.wall_ns)
        if wait_ns is not None and wait_ns < _TIMER_HORIZON_NS:
            wait_s = max(wait_ns, MILLISECOND) / SECOND
            self._timer = asyncio.get_running_loop().call_later(wait_s, self._wake)

    def _wake(self) -> None:
        self.server.guard(self.server.open_batch)

    def stop_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None
