"""Comparisons in which the acceptors take turns under one load."""

from dataclasses import dataclass
from functools import partial

from bench import loads
from bench.acceptors import Acceptors
from bench.results import Result
from bench.tools import generate

OURS, PYTHON, RESPONDER = "Curbgate", "QuickFIX Python", "trivial responder"
THREADED, SELECT = "QuickFIX C++, threaded", "QuickFIX C++, select"
SHARES_OF_PEAK = (0.1, 0.25, 0.5, 0.75, 0.9)


@dataclass
class Bench:
    acceptors: Acceptors
    runs: int
    seconds: float
    with_rivals: bool = True
    live_orders: int = 200_000
    series_rows: int = 1_900_000

    def measure(self, acceptor, steps, **options):
        return generate(acceptor, steps, self.seconds, self.seconds / 4, **options)

    def rivals(self):
        """QuickFIX C++ has two acceptors. Each ratio is against whichever did better."""
        if not self.with_rivals:
            return {}
        acceptors = self.acceptors
        return {
            THREADED: acceptors.quickfix_threaded,
            SELECT: acceptors.quickfix_select,
            PYTHON: acceptors.quickfix_python,
        }

    def race(self, result, starters, steps, suffix="", connections=1, **options):
        for _ in range(self.runs):
            self.lap(result, starters, steps, suffix, connections, **options)
        return result

    def lap(self, result, starters, steps, suffix="", connections=1, **options):
        for name, start in starters.items():
            with start(connections) as acceptor:
                result.add(name + suffix, self.measure(acceptor, steps, connections=connections, **options))


def _against_rivals(bench, steps, label, target=(), others=None):
    starters = {OURS: bench.acceptors.curbgate} | bench.rivals() | (others or {})
    result = bench.race(Result(), starters, steps)
    if bench.with_rivals:
        best = max(THREADED, SELECT, key=result.median)
        result.compare(f"{label}, times QuickFIX C++", result.ratio(OURS, best), *target)
        result.compare(f"{label}, times QuickFIX Python", result.ratio(OURS, PYTHON))
    return result


def _compare_ceiling(result, label, suffix=""):
    fastest = max(
        result.median(name) for name in result.runs if name.endswith(suffix) and RESPONDER not in name
    )
    ceiling = result.median(RESPONDER + suffix)
    result.compare(
        f"Generator's ceiling {label}, times the fastest acceptor", ceiling / fastest, "at least", 2
    )


def throughput(bench):
    """One connection, 256 in flight, 200 series; nine rest and the tenth trades. Only Curbgate syncs."""
    responder = {RESPONDER: bench.acceptors.responder}
    result = _against_rivals(bench, loads.main(), "Throughput with fsync on", ("at least", 1.5), responder)
    _compare_ceiling(result, "on one connection")
    return result


def one_in_flight(bench):
    """The round trip of one order at a time, with fsync off."""
    acceptors = bench.acceptors
    starters = {OURS: partial(acceptors.curbgate, settings={"journal.sync": False})} | bench.rivals()
    starters |= {f"{OURS}, fsync on": acceptors.curbgate, RESPONDER: acceptors.responder}
    result = bench.race(Result("p50_us"), starters, loads.main(), in_flight=1)
    if bench.with_rivals:
        best = min(THREADED, SELECT, key=result.median)
        result.compare("Median round trip, times QuickFIX C++", result.ratio(OURS, best), "at most", 1.5)
        result.compare("Median round trip, times QuickFIX Python", result.ratio(OURS, PYTHON), "under", 1)
    return result


def connections(bench):
    """256 in flight in all, dealt to the connections in turn. QuickFIX's select() cannot hold 1,000."""
    result, steps = Result(), loads.main()
    ours, responder = {OURS: bench.acceptors.curbgate}, {RESPONDER: bench.acceptors.responder}
    for _ in range(bench.runs):
        for count, starters in ((10, ours), (100, ours | bench.rivals()), (1000, ours | responder)):
            bench.lap(result, starters, steps, f" ({count})", count)
    for few, many in ((10, 100), (100, 1000)):
        kept = result.ratio(f"{OURS} ({many})", f"{OURS} ({few})")
        result.compare(f"Throughput kept from {few} to {many:,} connections", kept, "at least", 0.8)
    if bench.with_rivals:
        best = max(f"{THREADED} (100)", f"{SELECT} (100)", key=result.median)
        result.compare("100 connections, times QuickFIX C++", result.ratio(f"{OURS} (100)", best))
    _compare_ceiling(result, "on 1,000 connections", " (1000)")
    return result


def spreads(bench):
    """Verticals, 256 in flight; nine rest and the tenth trades."""
    return _against_rivals(bench, loads.spreads(), "Spreads")


def replaces(bench):
    """Orders, replaces and cancels in equal parts, 256 in flight. Each counts as an order."""
    return _against_rivals(bench, loads.replaces(), "Cancel and replace")


def downstream(bench):
    """The main load through a gateway to a second one as its book. Both sync; the CPU is the first's."""
    starters = {"embedded": bench.acceptors.curbgate, "downstream": bench.acceptors.broker}
    result = bench.race(Result(), starters, loads.main())
    result.compare("Downstream throughput, times embedded", result.ratio("downstream", "embedded"))
    return result


def curve(bench):
    """Latency from the intended send time, at shares of each acceptor's own peak. One run a point."""
    result, steps = Result("p50_us"), loads.main()
    starters = {OURS: bench.acceptors.curbgate} | bench.rivals()
    peaks = Result()
    bench.lap(peaks, starters, steps)
    for share in SHARES_OF_PEAK:
        for name, start in starters.items():
            offered = max(1, round(share * peaks.median(name)))
            with start(1) as acceptor:
                figures = bench.measure(acceptor, steps, rate=offered)
            result.add(f"{name} at {share:.0%}", figures | {"offered": offered})
    result.runs = dict(sorted(result.runs.items()))
    return result
