"""Journal each batch, then write its log lines and set the alarm for whatever the market has due next."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from time import time_ns
from typing import Final

import structlog

from gateway.core import Core
from gateway.model.times import MILLISECOND, SECOND
from gateway.ops.latencies import Latencies
from sessions import Batch

# The server opens a batch ten times a second anyway; only what is due sooner needs a timer.
_TIMER_HORIZON_NS: Final = 200 * MILLISECOND


class Committer:
    def __init__(self, core: Core, wake: Callable[[], None]) -> None:
        awaited = {name: book.link.waits for name, book in core.venues.books.items()}
        self.latencies = Latencies(core.monitor, awaited, core.registry.next_order_id)
        self._core = core
        self._wake = wake
        self._log = structlog.get_logger()
        self._timer: asyncio.TimerHandle | None = None

    def commit(self, batch: Batch) -> None:
        core = self._core
        started_ns = time_ns()
        core.commit(batch)
        if batch.traffic:
            self.latencies.committed(core.wall_ns, started_ns, time_ns(), core.registry.next_order_id)
        for line in core.monitor.log.take():
            with suppress(OSError):  # a log that cannot be written must not stop trading
                self._log.log(line.level, line.event, **line.values)
        self.stop_timer()
        wait_ns = core.clock.wall_wait_ns(core.timeline.next_due_ns(), core.wall_ns)
        if wait_ns is not None and wait_ns < _TIMER_HORIZON_NS:
            wait_s = max(wait_ns, MILLISECOND) / SECOND
            self._timer = asyncio.get_running_loop().call_later(wait_s, self._wake)

    def stop_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None
