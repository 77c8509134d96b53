"""A slow link on loopback that can be cut, losing what is on its way."""

import select
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

_LATENCY_S = 0.005  # so that a fault finds messages in flight
_POLL_S = 0.02


class Relay:
    """Carries one connection at a time to `far_port`. A caller waits while nothing listens there."""

    def __init__(self, far_port):
        self._far_port = far_port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self.bytes_lost = 0
        self._losing = ()
        self._cut = threading.Event()
        self._closed = threading.Event()
        self._pool = ThreadPoolExecutor(1)
        self._run = self._pool.submit(self._serve)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._closed.set()
        self._pool.shutdown()
        self._listener.close()
        self._run.result()

    def lose(self, directions):
        """Swallow all that goes "out" to the far end, or comes "back", until the connection ends."""
        self._losing = directions

    def cut(self):
        self._cut.set()

    def _serve(self):
        while not self._closed.is_set():
            if select.select([self._listener], [], [], _POLL_S)[0]:
                with suppress(ConnectionError), self._listener.accept()[0] as near, self._dial() as far:
                    self._losing = ()
                    self._cut.clear()
                    self._carry(near, far)

    def _dial(self):
        while not self._closed.wait(_POLL_S):
            with suppress(ConnectionError):
                return socket.create_connection(("127.0.0.1", self._far_port))
        raise ConnectionAbortedError

    def _carry(self, near, far):
        routes = {near: ("out", far), far: ("back", near)}
        for end in routes:
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while not (self._cut.is_set() or self._closed.is_set()):
            for source in select.select(routes, [], [], _POLL_S)[0]:
                time.sleep(_LATENCY_S)
                direction, sink = routes[source]
                if not (data := source.recv(1 << 16)):
                    return
                if direction in self._losing:
                    self.bytes_lost += len(data)
                else:
                    sink.sendall(data)
