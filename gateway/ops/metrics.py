"""Turn the monitor's counts into Prometheus metrics when scraped; the order path only adds integers."""

# Not compiled: no order runs through it.

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import accumulate, product
from typing import Any

from prometheus_client import CollectorRegistry, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from gateway.model.times import SECOND
from gateway.ops.latencies import BOUNDS_NS, Histogram, Latencies
from gateway.ops.monitor import Monitor
from sessions import DisconnectReason

PREFIX = "curbgate"
ANOMALIES = (
    "unknown_order",
    "unknown_trade",
    "missed_fill",
    "mismatch",
    "forgotten",
    "revived",
    "cancel_refused",
    "rejected_message",
    "unanswered",
    "unreadable",
    "ignored_message",
)
_BOUNDS = [*(floatToGoString(bound_ns / SECOND) for bound_ns in BOUNDS_NS), "+Inf"]  # type: ignore[no-untyped-call]


def counter(
    name: str, meaning: str, labels: Iterable[str], values: Mapping[Any, float], known: Iterable[Any] = ()
) -> Metric:
    """The `known` keys are there from the start at 0, because rate() misses a series' first value."""
    family = CounterMetricFamily(f"{PREFIX}_{name}", meaning, labels=list(labels))
    return _fill(family, {**dict.fromkeys(known, 0), **values})


def gauge(name: str, meaning: str, labels: Iterable[str], values: Mapping[Any, float]) -> Metric:
    return _fill(GaugeMetricFamily(f"{PREFIX}_{name}", meaning, labels=list(labels)), values)


def histogram(name: str, meaning: str, labels: Iterable[str], values: Mapping[Any, Histogram]) -> Metric:
    family = HistogramMetricFamily(f"{PREFIX}_{name}_seconds", meaning, labels=list(labels))
    for key, value in values.items():
        buckets = list(zip(_BOUNDS, accumulate(value.counts), strict=True))
        family.add_metric(_label_values(key), buckets, value.sum_ns / SECOND)
    return family


def _fill(family: CounterMetricFamily | GaugeMetricFamily, values: Mapping[Any, float]) -> Metric:
    for key, value in values.items():
        family.add_metric(_label_values(key), value)
    return family


def _label_values(key: str | tuple[str, ...]) -> list[str]:
    return [str(each) for each in (key if isinstance(key, tuple) else [key])]


def order_counters(monitor: Monitor, clients: Iterable[str]) -> Iterator[Metric]:
    yield counter("requests", "Application messages from clients", [], {(): monitor.requests})
    yield counter("orders", "Orders and spreads that the book accepted", [], {(): monitor.orders})
    yield counter("fills", "Fills reported to clients; a trade has two", [], {(): monitor.fills})
    yield counter(
        "rejects", "Refused orders, replaces and cancels", ["reason", "class", "session"], monitor.rejects
    )
    yield counter(
        "client_rejects", "Refusals, ours and a book's", ["client"], monitor.client_rejects, clients
    )
    yield counter("cancels", "Orders cancelled unasked", ["reason"], monitor.cancels)
    yield counter("auctions", "Auctions held", ["kind"], monitor.auctions)


def session_counters(monitor: Monitor, sessions: list[str]) -> Iterator[Metric]:
    yield counter("session_rejects", "Malformed messages", ["client"], monitor.session_rejects, sessions)
    yield counter(
        "peer_rejects", "Messages of ours that a firm rejected", ["client"], monitor.peer_rejects, sessions
    )
    yield counter(
        "unknown_tags", "Undefined tags that were passed over", ["client"], monitor.unknown_tags, sessions
    )
    yield counter("sequence_gaps", "Gaps in incoming sequence numbers", ["client"], monitor.gaps, sessions)
    yield counter("disconnects", "Closed connections", ["reason"], monitor.disconnects, DisconnectReason)


def book_counters(monitor: Monitor, books: list[str]) -> Iterator[Metric]:
    amendments, anomalies = ["bust", "correction"] if books else [], product(books, ANOMALIES)
    yield counter("book_rejects", "A downstream book's refusals", ["reason", "class"], monitor.venue_rejects)
    yield counter("book_cancels", "Orders that a downstream book ended", ["reason"], monitor.venue_cancels)
    yield counter("book_amendments", "Busts and corrections", ["kind"], monitor.amendments, amendments)
    yield counter("book_anomalies", "Unexpected messages", ["book", "kind"], monitor.anomalies, anomalies)
    yield counter("book_link_losses", "Times that the link went down", ["book"], monitor.link_losses, books)


def histograms(latencies: Latencies) -> Iterator[Metric]:
    acknowledgement = {(): latencies.acknowledgement}
    yield histogram("ack_latency", "From a request's batch opening to its commit", [], acknowledgement)
    yield histogram("journal_commit", "To encode, write and sync a batch", [], {(): latencies.commit})
    trips = {each.book: each.histogram for each in latencies.round_trips}
    yield histogram("book_round_trip", "From sending a sampled order to the book's answer", ["book"], trips)


class _Scrape(Collector):
    def __init__(self, read: Callable[[], Iterable[Metric]]) -> None:
        self._read = read

    def collect(self) -> Iterable[Metric]:
        return self._read()


def make_registry(read: Callable[[], Iterable[Metric]]) -> CollectorRegistry:
    registry = CollectorRegistry()
    registry.register(_Scrape(read))
    ProcessCollector(namespace=PREFIX, registry=registry)
    return registry
