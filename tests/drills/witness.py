"""Catch two leaders at once. A proxy would hide a deposed leader's answers, so a witness goes round it."""

import select
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import combinations, count
from typing import NamedTuple

from tests.drills.wire import Wire, decode, limit_order, logon

_PAUSE_S = 0.1
_IOC = {59: 3}


class Probe(NamedTuple):
    """One order. It is never resent, so only the connection that took it can acknowledge it."""

    node: str
    connection: int
    sent_at: float
    acknowledged_at: float | None = None


class Term(NamedTuple):
    """The node acknowledged one order by `since`, and another at `until` or later, on one connection."""

    node: str
    since: float
    until: float


def terms(probes):
    """A deposed leader drops its connections, so none outlasts a term."""
    by_connection = defaultdict(list)
    for probe in probes:
        if probe.acknowledged_at is not None:
            by_connection[probe.node, probe.connection].append(probe)
    return [
        Term(node, min(each.acknowledged_at for each in taken), max(each.sent_at for each in taken))
        for (node, _), taken in by_connection.items()
    ]


def double_leaders(probes):
    """An answer that is merely slow to arrive can only shorten a term, so it is never taken for a fault."""
    return [
        f"{one.node} and {other.node} each acknowledged an order sent after the other had acknowledged one"
        for one, other in combinations(terms(probes), 2)
        if one.node != other.node and one.until > other.since and other.until > one.since
    ]


def put_to_the_deposed(probes):
    """The orders sent to a leader after its successor's first acknowledgement, which give the check force."""
    opened_at = {}
    for probe in probes:
        opened_at.setdefault((probe.node, probe.connection), probe.sent_at)
    known = terms(probes)
    return [
        probe
        for probe in probes
        if any(
            term.node != probe.node and opened_at[probe.node, probe.connection] < term.since < probe.sent_at
            for term in known
        )
    ]


class Witness:
    """Logs on to one node whenever it can, and sends it bids that cannot trade, answered or not."""

    def __init__(self, node, firm, port):
        self.port = port  # None stops it dialling, but leaves its connection open
        self._node = node
        self._firm = firm
        self._probes = {}
        self._hang_up = threading.Event()
        self._closed = threading.Event()
        self._pool = ThreadPoolExecutor(1)
        self._run = self._pool.submit(self._watch)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._closed.set()
        self._hang_up.set()
        self._pool.shutdown()
        self._run.result()

    @property
    def probes(self):
        return list(self._probes.copy().values())

    def was_answered(self, since):
        return any(probe.acknowledged_at and probe.sent_at > since for probe in self.probes)

    def redial(self, port):
        self.port = port
        self._hang_up.set()

    def _watch(self):
        for connection in count():
            self._hang_up.clear()
            if self._closed.wait(_PAUSE_S):
                return
            if (port := self.port) is not None:
                with suppress(ConnectionError, TimeoutError), Wire(port, self._firm, timeout_s=5) as wire:
                    wire.ask("A", logon() | {141: "Y"})
                    self._probe(wire, connection)

    def _probe(self, wire, connection):
        due_at = 0
        while not self._hang_up.is_set():
            if (now := time.monotonic()) >= due_at:
                name, due_at = f"{self._firm}-{len(self._probes)}", now + _PAUSE_S
                self._probes[name] = Probe(self._node, connection, now)
                with suppress(ConnectionError):  # what came before the end must still be read
                    wire.send("D", limit_order(name, "buy", 1, "1.00") | _IOC)
            if select.select([wire.socket], [], [], due_at - now)[0]:
                for report in map(decode, wire.frames()):
                    if report.get(150) == "0" and self._probes[report[11]].connection == connection:
                        probe = self._probes[report[11]]
                        self._probes[report[11]] = probe._replace(acknowledged_at=time.monotonic())
