"""Keep an initiator's session connected."""

# Not compiled: no order runs through it.

import asyncio
import os
import ssl
from functools import partial

from sessions.auth.addresses import format_peer
from sessions.protocol.link import Link
from sessions.protocol.session import Session
from sessions.timestamps import SECOND_NS
from sessions.transport.batch_runner import BatchRunner
from sessions.transport.connection import Connection, DialedConnection
from sessions.transport.tls import TlsStream


class Dialer:
    def __init__(
        self,
        batches: BatchRunner,
        connections: dict[Link, Connection],
        session: Session,
        host: str,
        port: int,
        tls: ssl.SSLContext | None,
    ) -> None:
        self._batches = batches
        self._connections = connections
        self._limits = batches.engine.limits
        self._session = session
        self._host = host
        self._port = port
        self._tls = tls

    async def run(self) -> None:
        """Only a link that recovered ends the back-off, so a peer that logs on and drops is not hammered."""
        engine, session, limits = self._batches.engine, self._session, self._limits
        delay_ns = limits.first_reconnect_delay_ns
        while engine.sessions.get(session.name) is session:
            if not engine.may_dial(session) or await self._attempt():
                delay_ns = limits.first_reconnect_delay_ns
            await asyncio.sleep(delay_ns / SECOND_NS)
            delay_ns = min(2 * delay_ns, limits.max_reconnect_delay_ns)

    async def _attempt(self) -> bool:
        """Connect, and wait for the connection to end. Returns whether it recovered."""
        timeout_s = self._limits.connect_timeout_ns / SECOND_NS
        try:
            async with asyncio.timeout(timeout_s):
                connection = await self._connect()
        except TimeoutError:
            cause = f"timed out after {timeout_s:g} s"
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno and error.errno > 0 else str(error)
        except ValueError as error:  # a malformed host name
            cause = str(error)
        else:
            if connection.link is not None:
                await connection.closed.wait()
                return connection.link.recovered
            cause = connection.failure
        self._batches.guard(partial(self._report, cause))
        return False

    async def _connect(self) -> DialedConnection:
        tls = None if self._tls is None else TlsStream(self._tls, self._host)
        connection = DialedConnection(self._batches, self._connections, self._session, tls)
        try:
            await asyncio.get_running_loop().create_connection(connection.as_protocol, self._host, self._port)
            await connection.link_decided.wait()
        except asyncio.CancelledError:
            if hasattr(connection, "transport"):
                connection.transport.abort()
            raise
        return connection

    def _report(self, cause: str) -> None:
        self._batches.open_batch()
        peer = format_peer(self._host, self._port)
        self._batches.engine.dial_failed(self._session, f"cannot connect to {peer}: {cause}")
