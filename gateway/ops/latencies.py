"""Latencies, measured once for each batch however many orders it holds."""

from collections.abc import Mapping, Reversible
from typing import Final

from gateway.model.lifecycle import Status
from gateway.model.order import Order
from gateway.model.times import MILLISECOND, SECOND
from gateway.ops.monitor import Monitor

_MICROSECOND: Final = 1000
BOUNDS_NS: Final = [
    *[count * _MICROSECOND for count in (25, 50, 100, 250, 500, 1000, 2500)],
    *[count * MILLISECOND for count in (5, 10, 25, 50, 100, 250, 500, 1000, 2500)],
    10 * SECOND,
]


class Histogram:
    """Durations counted into fixed buckets, with integer adds and no lock."""

    __slots__ = ("counts", "sum_ns")

    def __init__(self) -> None:
        self.counts = [0] * (len(BOUNDS_NS) + 1)  # not cumulative; the last is past every bound
        self.sum_ns = 0

    def add(self, duration_ns: int, weight: int = 1) -> None:
        bucket = 0
        for bound_ns in BOUNDS_NS:
            if duration_ns <= bound_ns:
                break
            bucket += 1
        self.counts[bucket] += weight
        if duration_ns > 0:  # a clock that was set back must not make the sum fall
            self.sum_ns += duration_ns * weight


class RoundTrip:
    """Samples a downstream book's round-trip time, by timing one new order at a time."""

    __slots__ = ("_awaited", "_first_new_id", "_sampled", "_sent_ns", "book", "histogram")

    def __init__(self, book: str, awaited: Reversible[Order], next_order_id: int) -> None:
        self.book = book
        self.histogram = Histogram()
        self._awaited = awaited
        self._first_new_id = next_order_id
        self._sampled: Order | None = None
        self._sent_ns = 0

    def committed(self, opened_ns: int, ended_ns: int, next_order_id: int) -> None:
        sampled = self._sampled
        if sampled is not None and sampled.status is not Status.PENDING_NEW:
            self.histogram.add(opened_ns - self._sent_ns)
            sampled = None
        if sampled is None and next_order_id != self._first_new_id:
            newest = next(reversed(self._awaited), None)
            if newest is not None and newest.id >= self._first_new_id:
                sampled, self._sent_ns = newest, ended_ns
        self._sampled, self._first_new_id = sampled, next_order_id


class Latencies:
    __slots__ = ("_monitor", "_timed_requests", "acknowledgement", "commit", "round_trips")

    def __init__(
        self, monitor: Monitor, awaited: Mapping[str, Reversible[Order]], next_order_id: int
    ) -> None:
        """`awaited` has, for each downstream book, the orders that await it, oldest first."""
        self.acknowledgement = Histogram()
        self.commit = Histogram()
        self.round_trips = [RoundTrip(book, orders, next_order_id) for book, orders in awaited.items()]
        self._monitor = monitor
        self._timed_requests = monitor.requests

    def committed(
        self, opened_ns: int, started_ns: int, ended_ns: int, next_order_id: int, later_requests: int = 0
    ) -> None:
        """A batch that opened at `opened_ns` was journaled from `started_ns` to `ended_ns`.

        `later_requests` arrived meanwhile, and belong to the next.
        """
        self.commit.add(ended_ns - started_ns)
        requests = self._monitor.requests - later_requests - self._timed_requests
        if requests:
            self._timed_requests += requests
            self.acknowledgement.add(ended_ns - opened_ns, requests)
        for round_trip in self.round_trips:
            round_trip.committed(opened_ns, ended_ns, next_order_id)
