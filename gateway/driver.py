"""Run the core on the event loop: batches from sockets, from timers and from operators."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from gateway.committer import Committer
from gateway.core import Core
from gateway.errors import GatewayError
from gateway.ops.vitals import Vitals
from gateway.replication import Replication


class Driver:
    def __init__(
        self, core: Core, vitals: Vitals | None = None, replication: Replication | None = None
    ) -> None:
        self.core = core
        self.vitals = vitals or Vitals()
        self._committer = Committer(core, replication)
        self._replication = replication
        self.latencies = self._committer.latencies
        self.server = self._committer.server

    @property
    def failure(self) -> Exception | None:
        return self.server.failure

    @property
    def unjournaled(self) -> str:
        """Why nothing can be recorded; empty when it can."""
        if self.failure is not None:
            return str(self.failure)
        return "" if self._replication is None else self._replication.unready

    @property
    def unready(self) -> str:
        """Why orders cannot be taken; empty when they can."""
        return self.unjournaled or ("stopping" if self.core.firms.stopping else "")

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
            await self.server.settle()

    def stop_timer(self) -> None:
        self._committer.stop_timer()
