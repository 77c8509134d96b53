"""Feed a load through the real core and journal, with no sockets, and print the CPU time an order.

python -m bench.core [--load spreads] [--batch 1] [--profile]
.venv-compiled/bin/python -P bench/core.py      the installed build, in place of this checkout's source
"""

import argparse
import cProfile
import gc
import pstats
import sys
import time
from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.append(str(Path(__file__).parents[1]))  # last, so that an installed gateway comes first

import sessions.codec.parser
from bench import loads
from sessions.timestamps import format_timestamp
from tests.orders.rig import Rig

WARM_UP_ORDERS = 2_000
NS_PER_ORDER = 20_000  # how fast the wall clock moves


def encode(steps, number, sending_time):
    step = steps[number % len(steps)]
    header = f"35={step.msg_type}|34={number + 2}|49=A|56=CURBGATE|52={sending_time}|11=0-{number}|"
    if step.names_back:
        header += f"41=0-{number - step.names_back}|"
    body = header.replace("|", "\x01") + step.wire_fields
    message = f"8=FIX.4.2\x019={len(body)}\x01{body}".encode()
    return b"%b10=%03d\x01" % (message, sum(message) % 256)


def make_batches(rig, steps, numbers, size):
    for start in range(0, len(numbers), size):
        batch = numbers[start : start + size]
        rig.wall_ns += NS_PER_ORDER * len(batch)
        sending_time = format_timestamp(rig.wall_ns)
        yield rig.wall_ns, b"".join([encode(steps, number, sending_time) for number in batch])


def feed(core, link, batches):
    engine, output = core.engine, []
    for wall_ns, data in batches:
        engine.set_time(wall_ns)
        core.begin(wall_ns)
        engine.receive(link, data)
        batch = engine.seal()
        core.commit(batch)
        engine.release(batch)
        core.monitor.log.take()
        while link.has_output:
            output.append(link.pull())
            link.written()
    return output


def check(output, steps, numbers):
    text = b"".join(output)
    due = [steps[number % len(steps)].exec_type for number in numbers]
    for exec_type in "0458":
        got, wanted = text.count(f"\x01150={exec_type}\x01".encode()), due.count(exec_type)
        if got != wanted:
            raise SystemExit(f"{got:,} reports had 150={exec_type}, not {wanted:,}; the last: {text[-400:]}")


def run(steps, orders, batch_size, profiler):
    """Microseconds an order."""
    with TemporaryDirectory() as folder:
        rig = Rig(Path(folder), {"clients.A.max_open_orders": loads.MAX_OPEN_ORDERS}, listed=loads.LISTED)
        rig.journal._segment_bytes = sys.maxsize  # the service makes its snapshots in another process
        link = rig.firm("A").link
        feed(rig.core, link, make_batches(rig, steps, range(WARM_UP_ORDERS), batch_size))
        numbers = range(WARM_UP_ORDERS, WARM_UP_ORDERS + orders)
        batches = list(make_batches(rig, steps, numbers, batch_size))
        gc.collect()
        gc.freeze()  # as the service does once it has started
        with profiler or nullcontext():
            started_ns = time.process_time_ns()
            output = feed(rig.core, link, batches)
            spent_ns = time.process_time_ns() - started_ns
        gc.unfreeze()
        rig.close()
    check(output, steps, numbers)
    return spent_ns / orders / 1000


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--load", choices=loads.LOADS, default="main")
    parser.add_argument("--orders", type=int, default=20_000)
    parser.add_argument("--batch", type=int, default=256, help="orders in each journal record")
    parser.add_argument("--runs", type=int, default=1)
    parser.add_argument("--profile", action="store_true", help="print cProfile's view of the timed part")
    options = parser.parse_args()
    if min(options.orders, options.batch, options.runs) < 1:
        parser.error("--orders, --batch and --runs must be positive")
    profiler = cProfile.Profile() if options.profile else None
    steps = loads.LOADS[options.load]()
    times_us = [run(steps, options.orders, options.batch, profiler) for _ in range(options.runs)]
    if profiler:
        pstats.Stats(profiler).strip_dirs().sort_stats("tottime").print_stats(45)
    build = "plain Python" if sessions.codec.parser.__file__.endswith(".py") else "compiled"
    times = ", ".join(f"{time_us:.1f}" for time_us in sorted(times_us))
    print(f"{options.load}, batches of {options.batch}, {build}: {times} µs of CPU an order")


if __name__ == "__main__":
    main()
