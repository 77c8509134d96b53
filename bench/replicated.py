"""What replication costs, with three NATS servers on this machine."""

from contextlib import ExitStack, contextmanager
from functools import partial

from bench import loads
from bench.results import Result
from bench.tools import BenchError

FILE, REPLICATED = "file journal", "three replicas"


def replicated(bench):
    """The main load on three local NATS servers that sync every write. The CPU is the one gateway's."""
    starters = {FILE: bench.acceptors.curbgate, REPLICATED: partial(_leader, bench.acceptors)}
    result = bench.race(Result(), starters, loads.main())
    ratio = result.ratio(REPLICATED, FILE)
    result.compare("Replicated throughput, times the file journal's", ratio, "at least", 0.5)
    return result


@contextmanager
def _leader(acceptors, clients):
    try:
        from tests.cluster.servers import start_three
    except ImportError:
        raise BenchError("the benchmark needs NATS: pip install -e '.[dev,bench]'") from None
    with acceptors.folder() as folder, ExitStack() as cleanup:
        urls = [server.url for server in start_three(folder, cleanup, sync=True)]
        yield cleanup.enter_context(acceptors.curbgate(clients, {"journal.url": urls}))
