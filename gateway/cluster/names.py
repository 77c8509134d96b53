"""Keep one server's name from holding up the others'.

A lookup cannot be cancelled, and the event loop has as few as two threads for them. Dialling a name
that hangs, as a stopped container's may, would soon leave none for the servers that are up.
"""

import asyncio
import socket
import threading
from concurrent.futures import Future
from contextlib import suppress
from urllib.parse import urlsplit


class Names:
    def __init__(self, limit_s: float) -> None:
        self._limit_s = limit_s
        self._lookups: dict[str | None, Future[OSError | None]] = {}

    async def check(self, url: str) -> None:
        """Raise OSError unless its host resolves in time. No host has two lookups running."""
        host = urlsplit(url).hostname
        lookup = self._lookups.get(host)
        if lookup is None or lookup.done():
            lookup = self._lookups[host] = Future()
            lookup.set_running_or_notify_cancel()  # so that giving up on it does not mark it done
            threading.Thread(target=_look_up, args=(host, lookup), daemon=True).start()
            with suppress(TimeoutError):
                async with asyncio.timeout(self._limit_s):
                    await asyncio.wrap_future(lookup)
        if not lookup.done():
            raise OSError("its name did not resolve in time")
        if (error := lookup.result()) is not None:
            raise error


def _look_up(host: str | None, lookup: Future[OSError | None]) -> None:
    try:
        socket.getaddrinfo(host, None)
    except (OSError, UnicodeError) as error:
        lookup.set_result(OSError(str(error)))
    else:
        lookup.set_result(None)
