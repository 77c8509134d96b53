"""What Prometheus scraped: the counts of rejects, and an answer to every query of the dashboard."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlencode

from deploy.harness.checks import HarnessError, eventually, say
from deploy.harness.stack import DEPLOY

DASHBOARD = DEPLOY / "grafana/dashboards/curbgate.json"
GRAFANA_DURATIONS = {"__rate_interval": "1m", "__interval": "15s", "__range": "15m"}
# The harness gives no cause to count these, or none in the last minute, so their queries may come back empty.
QUIET_METRICS = {
    "curbgate_book_anomalies_total",
    "curbgate_book_rejects_total",
    "curbgate_cancels_total",
    "curbgate_disconnects_total",
    "curbgate_halted",
    "curbgate_sequence_gaps_total",
    "curbgate_session_rejects_total",
}
# Served only with a replicated journal.
CLUSTER_METRICS = {
    "curbgate_quorum",
    "curbgate_replication_lag_seconds",
    "curbgate_role",
    "curbgate_takeovers_total",
}


class Prometheus:
    def __init__(self, address: str) -> None:
        self._address = address

    def query(self, expression: str) -> list[dict[str, Any]]:
        connection = HTTPConnection(self._address, timeout=30)
        try:
            connection.request("GET", f"/api/v1/query?{urlencode({'query': expression})}")
            response = connection.getresponse()
            body = response.read().decode()
        finally:
            connection.close()
        if response.status == 503:
            raise ConnectionError("Prometheus is starting")
        if response.status != 200:
            raise HarnessError(f"Prometheus refused `{expression}`: {body}")
        return list(json.loads(body)["data"]["result"])

    def has_data(self, expression: str) -> bool:
        return any(series["value"][1] != "NaN" for series in self.query(expression))


async def check_rejects(prometheus: Prometheus, seen: Counter[tuple[str, str, str]]) -> None:
    """Summed over both targets: the book should have refused nothing that the gateway passed."""

    def scraped() -> dict[tuple[str, ...], float]:
        found = prometheus.query("sum by (reason, class, session) (curbgate_rejects_total) > 0")
        labels = ("reason", "class", "session")
        return {tuple(map(series["metric"].get, labels)): float(series["value"][1]) for series in found}

    await eventually("the rejects that Prometheus scraped", scraped, dict(seen))
    say(f"Prometheus has the {seen.total()} rejects that the clients saw, and no others")


def dashboard_queries(instance: str) -> list[str]:
    """Each query as Grafana would send it with that target chosen."""
    dashboard = json.loads(DASHBOARD.read_text(encoding="utf-8"))
    values = GRAFANA_DURATIONS | {"instance": instance}
    queries = list(_expressions(dashboard))
    for variable in dashboard["templating"]["list"]:
        if listing := re.fullmatch(r"label_values\((.+),\s*(\w+)\)", variable["query"]):
            queries.append(f"count by ({listing[2]}) ({listing[1]})")
    return [re.sub(r"\$\{?([A-Za-z_]\w*)\}?", lambda use: values[use[1]], query) for query in queries]


def _expressions(node: object) -> Iterator[str]:
    if isinstance(node, dict):
        if "expr" in node:
            yield node["expr"]
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            yield from _expressions(child)


async def check_dashboard(prometheus: Prometheus) -> None:
    for query in dashboard_queries("book:9879"):  # a book has no link to report on, so only errors count
        prometheus.query(query)
    queries = dashboard_queries("gateway:9879")
    if not queries:
        raise HarnessError(f"{DASHBOARD} has no queries")

    def without_data() -> list[str]:
        empty = [query for query in queries if not prometheus.has_data(query)]
        excused = QUIET_METRICS | CLUSTER_METRICS
        return [query for query in empty if excused.isdisjoint(re.findall(r"\w+", query))]

    await eventually("the dashboard's queries without data", without_data, [])
    say(f"All {len(queries)} dashboard queries ran, and {sum(map(prometheus.has_data, queries))} have data")
