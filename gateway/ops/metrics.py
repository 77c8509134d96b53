"""Turn the monitor's counts into Prometheus metrics when scraped; the order path only adds integers."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from prometheus_client import CollectorRegistry, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from gateway.ops.monitor import Monitor

PREFIX = "curbgate"


def counter(name: str, meaning: str, labels: Iterable[str], values: Mapping[Any, float]) -> Metric:
    return _family(CounterMetricFamily(f"{PREFIX}_{name}", meaning, labels=list(labels)), values)


def gauge(name: str, meaning: str, labels: Iterable[str], values: Mapping[Any, float]) -> Metric:
    return _family(GaugeMetricFamily(f"{PREFIX}_{name}", meaning, labels=list(labels)), values)


def _family(family: CounterMetricFamily | GaugeMetricFamily, values: Mapping[Any, float]) -> Metric:
    for key, value in values.items():
        family.add_metric(key if isinstance(key, tuple) else [key], value)
    return family


def counters(monitor: Monitor) -> Iterator[Metric]:
    yield counter("orders", "Orders and spreads that the book accepted", [], {(): monitor.orders})
    yield counter("fills", "Fills reported to clients; a trade has two", [], {(): monitor.fills})
    yield counter(
        "rejects", "Refused orders, replaces and cancels", ["reason", "class", "session"], monitor.rejects
    )
    yield counter("cancels", "Orders cancelled unasked", ["reason"], monitor.cancels)
    yield counter("auctions", "Auctions held", ["kind"], monitor.auctions)
    yield counter("session_rejects", "Malformed messages", ["client"], monitor.session_rejects)
    yield counter("disconnects", "Closed connections", ["reason"], monitor.disconnects)
    yield counter("sequence_gaps", "Gaps in incoming sequence numbers", ["client"], monitor.gaps)
    yield counter("book_rejects", "A downstream book's refusals", ["reason", "class"], monitor.venue_rejects)
    yield counter("book_cancels", "Orders that a downstream book ended", ["reason"], monitor.venue_cancels)
    yield counter("book_amendments", "Busts and corrections relayed", ["kind"], monitor.amendments)
    yield counter("book_anomalies", "Unexpected messages from a book", ["book", "kind"], monitor.surprises)
    yield counter("book_link_losses", "Times that a book's link went down", ["book"], monitor.link_losses)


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
