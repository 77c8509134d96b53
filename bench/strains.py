"""Curbgate against itself: a large book, a flood, memory and a large series file."""

import time
from datetime import date, timedelta
from itertools import count, islice, product

from bench import loads
from bench.machine import memory_bytes
from bench.results import Result
from bench.tools import BenchError, generate, generating
from gateway.journal.folder import list_files
from gateway.ops.log_queue import LINES_PER_SECOND
from gateway.orders.store import FINISHED_ORDERS_KEPT

MAX_FILL_S = 300
MAX_SNAPSHOT_WAIT_S = 120
MAX_LOG_LINES_PER_S = LINES_PER_SECOND + 1  # its ration, and a count of what was dropped
_POLL_S = 0.1


def fill(gateway, live_orders):
    """Send the main load until that many more orders rest."""
    before, tens = gateway.live_orders, -(-live_orders // loads.LIVE_PER_TEN_ORDERS)
    generate(gateway, loads.main(), MAX_FILL_S, orders=10 * tens)
    if (added := gateway.live_orders - before) != tens * loads.LIVE_PER_TEN_ORDERS:
        raise BenchError(f"{added:,} orders rested, where {live_orders:,} should have")


def _await_snapshot(gateway, after=0):
    """Until a segment newer than `after` is open, and all before it is in a snapshot."""
    deadline = time.monotonic() + MAX_SNAPSHOT_WAIT_S
    while time.monotonic() < deadline:
        files = list_files(gateway.data_dir)
        newest = files.segments[-1]
        if newest > after and (len(files.segments) == 1 or newest in files.snapshots):
            return newest
        if after and files.snapshots and files.snapshots[-1] > after:
            return files.snapshots[-1]  # under load, the next segment may have begun already
        time.sleep(_POLL_S)
    raise BenchError(f"no snapshot was finished in {MAX_SNAPSHOT_WAIT_S} s")


def live_orders(bench):
    """A book and one ten times its size. What rests is cancelled, so that each keeps its size."""
    result = Result()
    sizes = {f"{size:,} live": size for size in (bench.live_orders // 10, bench.live_orders)}
    with bench.acceptors.curbgate() as small, bench.acceptors.curbgate() as large:
        gateways = dict(zip(sizes, (small, large), strict=True))
        for name, gateway in gateways.items():
            fill(gateway, sizes[name])
        for _ in range(bench.runs):
            for name, gateway in gateways.items():
                for each in (small, large):  # or one's would slow the other
                    _await_snapshot(each)
                result.add(name, bench.measure(gateway, loads.steady(), whole=loads.STEADY_GROUP))
    few, many = sizes
    result.compare("Throughput kept with ten times the orders", result.ratio(many, few), "at least", 0.8)
    return result


def tail(bench):
    """The main load at half its peak rate, on a full book, until a snapshot has begun and ended."""
    result, name = Result("p999_us"), f"from {bench.live_orders:,} live"
    for _ in range(bench.runs):
        with bench.acceptors.curbgate() as gateway:
            offered = round(bench.measure(gateway, loads.main())["rate"] / 2)
        with bench.acceptors.curbgate() as gateway:
            fill(gateway, bench.live_orders)
            _await_snapshot(gateway)
            longest_s = 2 * MAX_SNAPSHOT_WAIT_S
            with generating(gateway, loads.main(), longest_s, bench.seconds / 4, rate=offered) as generation:
                open_segment = list_files(gateway.data_dir).segments[-1]
                _await_snapshot(gateway, after=open_segment)
                time.sleep(bench.seconds)
                made = sum(number > open_segment for number in list_files(gateway.data_dir).snapshots)
                figures = generation.stop()
            extra = {"offered": offered, "snapshots": made, "measured_s": figures["seconds"]}
            result.add(name, figures | extra | {"live_at_end": gateway.live_orders})
    result.compare("p99.9 at half the peak rate, in ms", result.median(name) / 1000, "under", 10)
    return result


def _flood_lines(gateway):
    """All but the logons and disconnects, of which the measured client has its own."""
    return sum("logon" not in line and "disconnect" not in line for line in gateway.log.splitlines())


def flood(bench):
    """One order at a time, while another client keeps 256 zero-priced spreads in flight. fsync is on."""
    result = Result("p50_us")
    for _ in range(bench.runs):
        with bench.acceptors.curbgate(clients=2) as gateway:
            result.add("alone", bench.measure(gateway, loads.main(), in_flight=1))
            lines_before, started_s = _flood_lines(gateway), int(time.time())
            with generating(gateway, loads.refusals(), 2 * bench.seconds + 60, first_client=1) as flooding:
                beside = bench.measure(gateway, loads.main(), in_flight=1)
                refused = flooding.stop()
            lines = _flood_lines(gateway) - lines_before
            del beside["cpu_us"]  # nearly all of it is the flood's
            result.add("beside the flood", beside)
            seconds_touched = int(time.time()) - started_s + 1  # the gateway rations by the clock's seconds
            logged = {"log_lines": lines, "log_lines_per_s": lines / seconds_touched}
            result.add("the flood", refused | logged)
    slowed = result.ratio("beside the flood", "alone")
    result.compare("Median beside a flood, times the median alone", slowed, "at most", 2)
    result.compare(
        "Log lines a second in a flood",
        result.median("the flood", "log_lines_per_s"),
        "at most",
        MAX_LOG_LINES_PER_S,
    )
    return result


def memory(bench):
    """Growth of resident memory, once the store of recently finished orders is full. One run."""
    result, steps, finished = Result("bytes_per_order"), loads.replaces(), bench.live_orders // 2

    def finish_orders(gateway, orders):
        generate(gateway, steps, MAX_FILL_S, orders=3 * orders, whole=len(steps))
        if gateway.live_orders:
            raise BenchError(f"{gateway.live_orders:,} orders outlived their cancels")
        return memory_bytes(gateway.process.pid)

    with bench.acceptors.curbgate() as gateway:
        warm = finish_orders(gateway, 2 * FINISHED_ORDERS_KEPT)
        empty = finish_orders(gateway, finished)
        fill(gateway, bench.live_orders)
        full = memory_bytes(gateway.process.pid)
        result.add("live", {"bytes_per_order": (full - empty) / gateway.live_orders, "peak_mb": full / 1e6})
        result.add("finished", {"bytes_per_order": (empty - warm) / finished, "peak_mb": empty / 1e6})
    result.compare("Bytes a live order", result.median("live"), "under", 1500)
    # Two 24-byte records of its ClOrdID stay for the trade date, in buffers that grow by an eighth.
    result.compare("Bytes left behind by a finished order", result.median("finished"), "under", 80)
    return result


def _series_rows():
    """Classes of 400 series: ten expiries and twenty strikes, which differ from class to class."""
    expiries = [f"{date(2022, 10, 21) + timedelta(weeks=week):%y%m%d}" for week in range(10)]
    serials = count(1)
    for number, letters in enumerate(product("ABCDEFGHIJKLMNOPQRSTUVWXYZ", repeat=4)):
        root, lowest = "".join(letters), 5 + number % 500
        for expiry, strike, right in product(expiries, range(lowest, lowest + 100, 5), "CP"):
            yield f"{next(serials):06X},{root:<6}{expiry}{right}{strike * 1000:08},{root},1,False\n"


def series_file(bench):
    """From starting the process to listening, with a large series file. One run."""
    result, name = Result("measured_s"), f"{bench.series_rows:,} rows"
    with bench.acceptors.folder() as folder:
        path = folder / "series.csv"
        with path.open("w") as file:
            file.write("Cboe Symbol,OSI Symbol,Underlying,Matching Unit,Closing Only\n")
            file.writelines(islice(_series_rows(), bench.series_rows))
        started_s = time.monotonic()
        with bench.acceptors.curbgate(settings={"series.files": [str(path)]}) as gateway:
            seconds = time.monotonic() - started_s
            result.add(
                name, {"measured_s": seconds, "peak_mb": memory_bytes(gateway.process.pid, "VmHWM") / 1e6}
            )
    result.compare("Seconds to load the series file", seconds, "under", 15)
    result.compare("Peak MB to load the series file", result.median(name, "peak_mb"), "under", 1000)
    return result
