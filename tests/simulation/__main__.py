"""`python -m tests.simulation --seeds 10000`: run many seeds, and say how to replay any that fails."""

import argparse
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from gateway.ops.build import is_compiled
from tests.simulation.faults import KINDS
from tests.simulation.world import STEPS, simulate


def attempt(steps, seed):
    """The counts, the digest, and the failure if there was one."""
    try:
        return *simulate(seed, steps), None
    except Exception:
        return Counter(), 0, traceback.format_exc(limit=-4)


def outcomes(seeds, steps, jobs):
    if jobs == 1:
        yield from map(partial(attempt, steps), seeds)
    else:
        with ProcessPoolExecutor(jobs) as pool:
            yield from pool.map(partial(attempt, steps), seeds, chunksize=20)


def positive(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m tests.simulation", description=__doc__)
    parser.add_argument("--seeds", type=positive, default=100, help="how many seeds to run")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--steps", type=positive, default=STEPS, help="batches in a run before faults stop")
    parser.add_argument("--jobs", type=positive, default=1, help="processes to run at once")
    options = parser.parse_args(arguments)

    print(f"Build: {'compiled' if is_compiled() else 'plain Python'}", flush=True)
    seeds = range(options.first, options.first + options.seeds)
    totals, digest, failures, started = Counter(), 0, 0, time.monotonic()
    results = outcomes(seeds, options.steps, options.jobs)
    for seed, (counts, seed_digest, failure) in zip(seeds, results, strict=True):
        totals.update(counts)
        digest ^= seed_digest
        if failure is not None:
            failures += 1
            print(f"Seed {seed} failed.\n{failure}", end="")
            print(f"Replay: {parser.prog} --first {seed} --seeds 1 --steps {options.steps}\n", flush=True)

    for title, names in (("Faults", KINDS), ("Activity", sorted(totals.keys() - set(KINDS)))):
        print(title, *[f"{totals[name]:>12,}  {name}" for name in names], sep="\n")
    print(f"Output digest {digest:08x}")
    print(f"{len(seeds) - failures:,} of {len(seeds):,} seeds passed in {time.monotonic() - started:.1f} s")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
