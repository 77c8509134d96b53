"""Move bytes between one socket and its link."""

from __future__ import annotations

import asyncio
import socket
import ssl
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Final, cast

from sessions.addresses import format_peer
from sessions.link import Link
from sessions.reasons import DisconnectReason
from sessions.timestamps import SECOND_NS
from sessions.tls import TlsStream, describe

if TYPE_CHECKING:
    from sessions.server import Server

_UNSENT_BYTES: Final = 128 * 1024


class Connection(asyncio.Protocol):
    """Gives each batch a bounded share of input, and pulls output only as the socket takes it.

    Reading never waits for writing, or two engines with backlogs for each other would both stop.
    """

    transport: asyncio.Transport

    def __init__(self, server: Server, tls: TlsStream | None) -> None:
        self.link: Link | None = None
        self.peer = ""
        self._server = server
        self._engine = server.engine
        self._loop = asyncio.get_running_loop()
        self._tls = tls
        self._unread = b""
        self._batch_number = -1
        self._allowance_bytes = 0
        self._pump_scheduled = False
        self._linger: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        # With no allowance, resume_writing says exactly when the socket has taken everything.
        self.transport.set_write_buffer_limits(high=0)
        # A kernel that hoards unsent megabytes would make a slow reader look like a stalled one.
        with suppress(AttributeError, OSError):
            tcp = transport.get_extra_info("socket")
            tcp.setsockopt(socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT, _UNSENT_BYTES)
        address = transport.get_extra_info("peername") or ("unknown", 0)
        self.peer = format_peer(address[0], address[1])
        self.begin()

    def begin(self) -> None:
        self._server.admit(self, None)
        if self.link is not None:
            self.link.handshaking = self._tls is not None

    def data_received(self, data: bytes) -> None:
        if self._tls is None:
            self._unread += data
        else:
            self._server.guard(partial(self._decrypt, self._tls, data))
        self._server.guard(self._read)
        if self._unread and not self.transport.is_closing():
            self.transport.pause_reading()
            self._loop.call_soon(self._read_more)

    def connection_lost(self, exc: Exception | None) -> None:
        self._unread = b""
        if self._linger is not None:
            self._linger.cancel()
        self._server.forget(self)

    def resume_writing(self) -> None:
        self._schedule_pump()

    def pump(self) -> None:
        """Write one piece of output, leaving the rest to later turns of the loop."""
        link, transport = self.link, self.transport
        if link is None or transport.is_closing():
            return
        if link.aborted and link.finished:
            transport.abort()
            return
        if link.has_output and transport.get_write_buffer_size() == 0:
            link.written()
            data = link.pull()
            transport.write(data if self._tls is None else self._tls.encrypt(data))
            if transport.is_closing():  # the write failed
                return
        if transport.get_write_buffer_size() == 0:
            link.written()
            if link.has_output:
                self._schedule_pump()
        if link.finished:
            self._finish(link)

    def _decrypt(self, tls: TlsStream, data: bytes) -> None:
        link = self.link
        if link is None or link.reason is not None:
            return
        try:
            self._unread += tls.decrypt(data)
        except ssl.SSLError as error:
            reason = DisconnectReason.TLS_ERROR if tls.established else DisconnectReason.TLS_HANDSHAKE_FAILED
            self._server.open_batch()
            link.abort(reason, describe(error))
        if link.handshaking and tls.established:
            link.handshaking = False
            link.certificate_names = tls.certificate_names()
        self.transport.write(tls.take_output())  # the handshake or an alert, never FIX

    def _read(self) -> None:
        link = self.link
        if link is None or link.reason is not None:
            self._unread = b""
            return
        self._server.open_batch()
        if self._batch_number != self._server.batch_number:
            self._batch_number = self._server.batch_number
            self._allowance_bytes = self._engine.limits.max_batch_input_bytes
        share = self._unread[: self._allowance_bytes]
        self._unread = self._unread[len(share) :]
        self._allowance_bytes -= len(share)
        self._engine.receive(link, share)
        if self._tls is not None and self._tls.ended and not self._unread and link.reason is None:
            self._engine.lost(link)

    def _read_more(self) -> None:
        if self.transport.is_closing():
            return
        self._server.guard(self._read)
        if self._unread:
            self._loop.call_soon(self._read_more)
        elif not self.transport.is_closing():
            self.transport.resume_reading()

    def _schedule_pump(self) -> None:
        if not self._pump_scheduled:
            self._pump_scheduled = True
            self._loop.call_soon(self._pump_later)

    def _pump_later(self) -> None:
        self._pump_scheduled = False
        self._server.guard(self.pump)

    def _finish(self, link: Link) -> None:
        if self._tls is not None and self._linger is None:
            self.transport.write(self._tls.goodbye())
        if not link.attached:
            self.transport.close()
        elif self._linger is None:
            # Closing over unread input would reset the connection and could destroy our last messages.
            linger_s = self._engine.limits.logout_timeout_ns / SECOND_NS
            self._linger = self._loop.call_later(linger_s, self.transport.abort)
            with suppress(OSError):
                self.transport.write_eof()
