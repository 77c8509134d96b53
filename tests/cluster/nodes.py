"""Gateway processes that share a stream."""

import signal
from contextlib import suppress

from tests.cluster.servers import until
from tests.process import Gateway


class Node(Gateway):
    def __init__(self, folder, servers, stream, settings=None, **options):
        urls = [server.url for server in servers]
        journal = {"journal.url": urls, "journal.stream": stream, "journal.replicas": len(urls)}
        super().__init__(folder, journal | (settings or {}), **options)

    def start(self):
        """Wait until it has read the stream."""
        starts = len(self.events("following"))
        self.spawn()
        self.wait_for("following", starts + 1)
        self.http_port = _port(self.events("standing by")[-1]["http"])

    def wait_for(self, event, count=1):
        with suppress(AssertionError):
            until(lambda: len(self.events(event)) >= count or self.process.poll() is not None, 45)
        if len(self.events(event)) < count:
            self.kill()
            raise AssertionError(f"no {event!r} in:\n{self.log}")
        return self.events(event)[-1]

    def wait_to_lead(self, count=1):
        self.fix_port = _port(self.wait_for("listening", count)["fix"])

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)


def _port(address):
    return int(address.rpartition(":")[2])
