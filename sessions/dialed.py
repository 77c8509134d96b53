"""A connection that we made."""

from __future__ import annotations

import asyncio
import ssl
from typing import TYPE_CHECKING

from sessions.connection import Connection
from sessions.session import Session
from sessions.tls import TlsStream, describe

if TYPE_CHECKING:
    from sessions.server import Server


class DialedConnection(Connection):
    """It has no link until TLS has proved the peer, so a failed handshake uses no sequence number."""

    def __init__(self, server: Server, session: Session, tls: TlsStream | None) -> None:
        super().__init__(server, tls)
        self.settled = asyncio.Event()  # it has a link, or never will
        self.closed = asyncio.Event()
        self.failure = "the peer closed the connection"
        self._session = session

    def data_received(self, data: bytes) -> None:
        if self.link is None and self._tls is not None:
            self._shake_hands(self._tls, data)
            data = b""
        if self.link is not None:
            super().data_received(data)

    def connection_lost(self, exc: Exception | None) -> None:
        super().connection_lost(exc)
        self.settled.set()
        self.closed.set()

    def begin(self) -> None:
        if self._tls is None:
            self._log_on()
        else:
            self.failure = "the peer closed the connection during the TLS handshake"
            self._shake_hands(self._tls, b"")

    def _shake_hands(self, tls: TlsStream, data: bytes) -> None:
        try:
            self._unread += tls.decrypt(data)
        except ssl.SSLError as error:
            self.failure = f"the TLS handshake failed: {describe(error)}"
            self.transport.write(tls.take_output())
            self.transport.close()
            return
        self.transport.write(tls.take_output())
        if tls.established:
            self._log_on()

    def _log_on(self) -> None:
        self.failure = "the session cannot log on now"
        self._server.admit(self, self._session)
        self.settled.set()
