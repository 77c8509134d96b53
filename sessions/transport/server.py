"""Run an engine on asyncio: take the input that is ready, seal, commit, and only then write."""

import asyncio
import ssl
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, Final

from sessions.auth.passwords import PasswordCheck
from sessions.engine import Engine
from sessions.protocol.link import Link
from sessions.protocol.session import Session
from sessions.reasons import DisconnectReason
from sessions.store.batch import Batch
from sessions.transport.connection import Connection
from sessions.transport.dialer import Dialer
from sessions.transport.read_scheduler import ReadScheduler
from sessions.transport.tls import TlsStream

_MAX_PORT: Final = 65535
_TICK_S: Final = 0.1
_SHUTDOWN_POLL_S: Final = 0.01
_SHUTDOWN_TEXT: Final = "the server is shutting down"


class Server:
    """`begin(now_ns)` gives each batch its time, and `commit(batch)` must store it or call `hold`.

    An exception from either, or from the application, stops the server with that batch unsent.
    """

    def __init__(
        self, engine: Engine, commit: Callable[[Batch], None], begin: Callable[[int], None] | None = None
    ) -> None:
        self.engine = engine
        self.failure: Exception | None = None
        self.batch_number = 0
        self._commit = commit
        self._begin = begin
        self._batch_open = False
        self._holding = False
        self._held: Batch | None = None
        self._held_number = 0
        self._sealed_ns = 0
        self._progress = asyncio.Event()  # pulsed when a held batch goes out, or never will
        self._read_scheduler = ReadScheduler(engine.limits)
        self._turn_scheduled = False
        self._stopping = False
        self._failed = asyncio.Event()
        self._listeners: list[asyncio.Server] = []
        self._connections: dict[Link, Connection] = {}
        self._dialers: dict[str, asyncio.Task[None]] = {}
        self._timer: asyncio.TimerHandle | None = None
        self._hashers = ThreadPoolExecutor(engine.limits.max_password_checks, "password")

    async def listen(self, host: str, port: int, tls: ssl.SSLContext | None = None) -> int:
        """Accept connections, and return the port that was bound."""
        loop = asyncio.get_running_loop()
        backlog = self.engine.limits.max_pending_connections
        # Compiled code would insist on the tuple of sockets that asyncio declares, and uvloop has a list.
        listener: Any = await loop.create_server(partial(self._accept, tls), host, port, backlog=backlog)
        port = int(listener.sockets[0].getsockname()[1])
        if self._stopping:
            listener.close()
        else:
            self._listeners.append(listener)
            self._start_ticking()
        return port

    def keep_connected(
        self, session: Session, host: str, port: int, tls: ssl.SSLContext | None = None
    ) -> None:
        """Dial for an initiator until shutdown or its removal. A later call changes where it next dials."""
        if not session.config.initiator:
            raise ValueError(f"session {session.name} is not an initiator")
        if not 1 <= port <= _MAX_PORT:
            raise ValueError(f"session {session.name}: the port must be from 1 to {_MAX_PORT}, not {port}")
        if self._stopping:
            return
        if session.name in self._dialers:
            self._dialers[session.name].cancel()
        task = asyncio.create_task(Dialer(self, session, host, port, tls).run())
        task.add_done_callback(self._dialer_ended)
        self._dialers[session.name] = task
        self._start_ticking()

    async def shutdown(self) -> None:
        """Log everyone out, read until they reply or the deadline passes, and commit the last batch."""
        if self._stopping:
            return
        self._stop_listening()
        self.guard(self._log_everyone_out)
        deadline_ns = time.monotonic_ns() + self.engine.limits.logout_timeout_ns
        while self.failure is None and self.engine.links and time.monotonic_ns() < deadline_ns:  # noqa: ASYNC110
            await asyncio.sleep(_SHUTDOWN_POLL_S)
        self.guard(self._end_remaining_links)
        await self.wait_committed()
        self._close_sockets()
        await asyncio.sleep(0)  # transports close in the loop's next turn

    async def wait_failed(self) -> Exception:
        """Wait for the error that stops the server."""
        await self._failed.wait()
        assert self.failure is not None
        return self.failure

    def open_batch(self) -> None:
        """Begin a batch unless one is open; it is flushed in the loop's next turn. Raises once failed."""
        self._begin_batch()
        self._read_scheduler.hurry()
        self._schedule_turn()

    def flush(self) -> None:
        """Commit and send the open batch, unless one is held. Raises the server's failure."""
        if self.failure is not None:
            raise self.failure
        if not self._batch_open or self._holding:
            return
        self._batch_open = False
        try:
            batch = self.engine.seal()
            self._sealed_ns = time.monotonic_ns()
            self._commit(batch)
            self._send_or_hold(batch)
        except Exception as error:
            self.fail(error)
            raise

    def hold(self) -> None:
        """Call within `commit`, and `release` once the batch is stored. The next gathers input meanwhile."""
        self._holding = True

    def release(self) -> None:
        """Send the held batch, and commit the next."""
        self.guard(self._release_held)

    async def wait_committed(self) -> None:
        """Flush, and wait until every batch so far has been sent or the server has failed."""
        self.guard(self.flush)
        number = self.batch_number
        while self.failure is None and self._holding and self._held_number <= number:
            await self._progress.wait()

    def fail(self, error: Exception) -> None:
        """Stop at once, leaving the open batch uncommitted. The application hears nothing more."""
        if self.failure is None:
            self.failure = error
            self._stop_listening()
            self._close_sockets()
            self._failed.set()
            self._progress.set()

    def guard(self, step: Callable[[], None]) -> None:
        """Run `step` unless the server has failed, and fail it if `step` raises."""
        if self.failure is None:
            try:
                step()
            except Exception as error:
                self.fail(error)

    def admit(self, connection: Connection, dialed_for: Session | None) -> None:
        if not self._stopping:
            self.guard(partial(self._connect, connection, dialed_for))
        if connection.link is None:
            connection.transport.abort()

    def take_input(self, connection: Connection) -> None:
        """Give a turn to a connection that has just received something."""
        if self.failure is not None:
            return
        read_scheduler = self._read_scheduler
        try:
            self._begin_batch()
            read_scheduler.give(connection)
            if read_scheduler.contended or read_scheduler.backlog or self._turn_scheduled:
                self._schedule_turn()
            else:
                self.flush()  # nobody else is likely to join this batch
        except Exception as error:
            self.fail(error)

    def forget(self, connection: Connection) -> None:
        self._read_scheduler.forget(connection)
        link = connection.link
        if link is not None and self._connections.pop(link, None) is not None and not link.finished:
            self.guard(partial(self._lose, link))

    def _begin_batch(self) -> None:
        if self.failure is not None:
            raise self.failure
        if self._batch_open:
            return
        self._batch_open = True
        self.batch_number += 1
        self._read_scheduler.open_batch()
        self._set_time()

    def _set_time(self) -> None:
        now_ns = time.time_ns()
        self.engine.set_time(now_ns)
        if self._begin is not None:
            try:
                self._begin(now_ns)
            except Exception as error:
                self.fail(error)
                raise

    def _send_or_hold(self, batch: Batch) -> None:
        if self._holding:
            self._held, self._held_number = batch, self.batch_number
        else:
            self._send(batch)

    def _send(self, batch: Batch) -> None:
        self._read_scheduler.committed(self._sealed_ns)
        for link in self.engine.release(batch):
            connection = self._connections.get(link)
            if connection is not None:
                connection.pump()
        for check in self.engine.take_password_checks():
            self._start_check(check)

    def _release_held(self) -> None:
        batch, self._held, self._holding = self._held, None, False
        assert batch is not None
        self._send(batch)
        self.flush()
        if self._read_scheduler.backlog:
            self._schedule_turn()
        self._progress.set()
        self._progress.clear()

    def _schedule_turn(self) -> None:
        if not self._turn_scheduled:
            self._turn_scheduled = True
            asyncio.get_running_loop().call_soon(self.guard, self._next_turn)

    def _next_turn(self) -> None:
        self._turn_scheduled = False
        read_scheduler = self._read_scheduler
        if read_scheduler.is_batch_due():
            self.flush()
        if read_scheduler.backlog:
            self._begin_batch()
            for connection in list(read_scheduler.backlog):
                read_scheduler.give(connection)
            if not self._holding or read_scheduler.can_give():
                self._schedule_turn()

    def _accept(self, tls: ssl.SSLContext | None) -> Any:
        return Connection(self, None if tls is None else TlsStream(tls)).as_protocol()

    def _dialer_ended(self, task: asyncio.Task[None]) -> None:
        if not task.cancelled():
            self.guard(task.result)

    def _connect(self, connection: Connection, dialed_for: Session | None) -> None:
        self.open_batch()
        if dialed_for is None:
            connection.link = self.engine.connect(connection.peer)
        elif self.engine.may_dial(dialed_for):
            connection.link = self.engine.dial(dialed_for, connection.peer)
        else:
            return
        self._connections[connection.link] = connection

    def _lose(self, link: Link) -> None:
        self.open_batch()
        self.engine.lost(link)

    def _start_check(self, check: PasswordCheck) -> None:
        if not self._stopping:
            verdict = asyncio.get_running_loop().run_in_executor(self._hashers, check.run)
            verdict.add_done_callback(lambda _: self.guard(partial(self._finish_check, check, verdict)))

    def _finish_check(self, check: PasswordCheck, verdict: asyncio.Future[bool]) -> None:
        if not self._stopping:
            self.open_batch()
            self.engine.password_checked(check, verdict.result())

    def _start_ticking(self) -> None:
        if self._timer is None:
            self._timer = asyncio.get_running_loop().call_later(_TICK_S, self._tick)

    def _tick(self) -> None:
        self._timer = asyncio.get_running_loop().call_later(_TICK_S, self._tick)
        if self._batch_open and self._holding:  # it may stay open for long, and its time must not stand still
            self.guard(self._set_time)
        self.guard(self.open_batch)
        self.guard(self.engine.tick)

    def _log_everyone_out(self) -> None:
        self.open_batch()
        self.engine.shut_down(_SHUTDOWN_TEXT)
        self.flush()

    def _end_remaining_links(self) -> None:
        self.open_batch()
        for link in self.engine.links:
            link.abort(DisconnectReason.SHUTDOWN, _SHUTDOWN_TEXT)
        self.flush()

    def _stop_listening(self) -> None:
        self._stopping = True
        self._hashers.shutdown(wait=False)
        for listener in self._listeners:
            listener.close()
        for dialer in self._dialers.values():
            dialer.cancel()

    def _close_sockets(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
        connections = list(self._connections.values())
        self._connections.clear()
        for connection in connections:
            connection.transport.abort()
