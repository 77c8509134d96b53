"""One TCP connection of a session: reading, heartbeats and noticing a dead peer."""

import asyncio
from collections.abc import Callable
from typing import Final, cast

from gateway.client.errors import ClientError
from gateway.client.session import HEARTBEAT, TEST_REQUEST, Session
from gateway.client.wire import Decoder

MAX_UNSENT_BYTES: Final = 64 << 20
_TEST_REQUEST_AFTER_INTERVALS: Final = 1.2
_DEAD_AFTER_INTERVALS: Final = 2.4
_CHECKS_PER_INTERVAL: Final = 10


class Connection(asyncio.Protocol):
    def __init__(self, session: Session, heartbeat_s: int, on_end: Callable[[str], None]) -> None:
        self._session = session
        self._heartbeat_s = heartbeat_s
        self._on_end = on_end
        self._decoder = Decoder()
        self._loop = asyncio.get_running_loop()
        self._last_read = self._last_write = self._loop.time()
        self._test_request_sent = False
        self._has_received = False
        self._ended = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._schedule_check()

    def data_received(self, data: bytes) -> None:
        self._last_read, self._has_received, self._test_request_sent = self._loop.time(), True, False
        try:
            for message in self._decoder.feed(data):
                if self._ended:
                    return
                self._session.receive(message)
        except ClientError as error:
            self.end(str(error))

    def connection_lost(self, exc: Exception | None) -> None:
        # A gateway closes without a Logout when it refuses a logon, so suggest the likely causes.
        hint = (
            ""
            if self._has_received
            else "; check the name, password, target and FIX version, and any TLS or address rules"
        )
        self.end(f"the gateway closed the connection{hint}")

    def write(self, frame: bytes) -> None:
        if self._transport.is_closing():
            return  # the session keeps the message, and resends it when asked
        self._last_write = self._loop.time()
        self._transport.write(frame)
        if self._transport.get_write_buffer_size() > MAX_UNSENT_BYTES:
            self.end("the gateway stopped reading")

    def end(self, cause: str) -> None:
        if not self._ended:
            self._ended = True
            self._timer.cancel()
            self._transport.abort()
            self._on_end(cause)

    def _schedule_check(self) -> None:
        self._timer = self._loop.call_later(max(self._heartbeat_s, 1) / _CHECKS_PER_INTERVAL, self._check)

    def _check(self) -> None:
        self._schedule_check()
        now = self._loop.time()
        silent_s = now - self._last_read
        if self._test_request_sent and silent_s > self._heartbeat_s * _DEAD_AFTER_INTERVALS:
            self.end(f"the gateway has been silent for {silent_s:.0f} s")
        elif not self._test_request_sent and silent_s > self._heartbeat_s * _TEST_REQUEST_AFTER_INTERVALS:
            self._test_request_sent = True
            self._session.send(TEST_REQUEST, [(112, "alive")])
        elif now - self._last_write >= self._heartbeat_s:
            self._session.send(HEARTBEAT, [])
