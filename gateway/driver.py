"""Run the core on the event loop: batches from sockets, from timers and from operators."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import structlog

from gateway.core import Core
from gateway.errors import GatewayError
from gateway.model.times import MILLISECOND, SECOND
from sessions import Batch, Server

# The server opens a batch ten times a second anyway; only what is due sooner needs a timer.
_TIMER_HORIZON_NS = 200 * MILLISECOND


class Driver:
    def __init__(self, core: Core) -> None:
        self.core = core
        self.server = Server(core.engine, self._commit, core.begin)
        self._log = structlog.get_logger()
        self._timer: asyncio.TimerHandle | None = None

    @property
    def failure(self) -> Exception | None:
        return self.server.failure

    @property
    def unready(self) -> str:
        """Why orders cannot be taken; empty when they can."""
        if self.failure is not None:
            return str(self.failure)
        return "stopping" if self.core.firms.stopping else ""

    @property
    def unlinked(self) -> str:
        """Which books cannot be reached; empty when all can. Operators' requests are served regardless."""
        unlinked = self.core.venues.unlinked()
        return f"no link to the book: {', '.join(unlinked)}" if unlinked else ""

    @asynccontextmanager
    async def batch(self) -> AsyncIterator[Core]:
        """Use the core now. On leaving, all of it is journaled and sent, unless `failure` is set.

        Raise GatewayError to refuse before changing anything. Any other exception stops the gateway.
        """
        self.server.open_batch()
        try:
            yield self.core
            self.core.manager.settle()
        except GatewayError:
            raise
        except Exception as error:
            self.server.fail(error)
            raise
        finally:
            self.server.guard(self.server.flush)

    def stop_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None

    def _commit(self, batch: Batch) -> None:
        core = self.core
        core.commit(batch)
        for line in core.monitor.log.take():
            with suppress(OSError):  # a log that cannot be written must not stop trading
                self._log.log(line.level, line.event, **line.values)
        self.stop_timer()
        wait_ns = core.clock.wall_wait_ns(core.timeline.next_due_ns(), core.wall_ns)
        if wait_ns is not None and wait_ns < _TIMER_HORIZON_NS:
            wait_s = max(wait_ns, MILLISECOND) / SECOND
            self._timer = asyncio.get_running_loop().call_later(
                wait_s, self.server.guard, self.server.open_batch
            )
