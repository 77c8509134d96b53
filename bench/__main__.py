"""Measure Curbgate beside QuickFIX, and against each of its targets."""

import argparse
import json
import resource
import shutil
import signal
import sys
import time
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from bench import machine, races, strains
from bench.acceptors import Acceptors
from bench.replicated import replicated
from bench.tools import BUILD, BenchError, program

ROOT = Path(__file__).parents[1]
WITH_RIVALS = (
    races.throughput,
    races.one_in_flight,
    races.connections,
    races.spreads,
    races.replaces,
    races.curve,
)
ALONE = (
    races.downstream,
    replicated,
    strains.flood,
    strains.live_orders,
    strains.tail,
    strains.memory,
    strains.series_file,
)
BENCHMARKS = {each.__name__: each for each in WITH_RIVALS + ALONE}


def parse_options():
    listing = "\n".join(f"{name:<15}{each.__doc__}" for name, each in BENCHMARKS.items())
    parser = argparse.ArgumentParser(
        "python -m bench", description=__doc__, epilog=listing, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("--only", type=lambda text: text.split(","), metavar="NAME[,NAME]", help="of those below")
    add("--runs", type=int, default=3, help="of each acceptor (3)")
    add(
        "--seconds",
        type=float,
        default=1,
        help="measured in each run, after a quarter as long to warm up (1)",
    )
    add("--no-rivals", action="store_true", help="leave QuickFIX out")
    add("--live-orders", type=int, default=races.Bench.live_orders, help="in the large book (200000)")
    add("--series-rows", type=int, default=races.Bench.series_rows, help="in the large file (1900000)")
    which = parser.add_mutually_exclusive_group().add_argument
    which("--curbgate", metavar="PATH", help="the command to measure (.venv-compiled's, or else this one's)")
    which("--python", metavar="PATH", help="or an interpreter that can import it")
    add("--pythonpath", metavar="DIR", help="the gateway's PYTHONPATH")
    add(
        "--scratch",
        type=Path,
        default=BUILD,
        metavar="DIR",
        help="for journals, on a real disk (build/bench)",
    )
    add(
        "--json", type=Path, default=BUILD / "results.json", metavar="FILE", help="(build/bench/results.json)"
    )
    add("--plot", type=Path, default=ROOT / "docs/latency.svg", metavar="FILE", help="(docs/latency.svg)")
    options = parser.parse_args()
    options.only = options.only or list(BENCHMARKS)
    if unknown := [name for name in options.only if name not in BENCHMARKS]:
        parser.error(f"no benchmark is named {', '.join(unknown)}; choose from {', '.join(BENCHMARKS)}")
    if options.runs < 1 or options.series_rows < 1 or options.live_orders < 100:
        parser.error("--runs and --series-rows must be positive, and --live-orders 100 or more")
    if not 0.1 <= options.seconds <= 60:
        parser.error("--seconds must be from 0.1 to 60")
    return options


def gateway_command(options):
    if options.python or (options.pythonpath and not options.curbgate):
        command = [options.python or sys.executable, "-P", "-m", "gateway.cli"]
    else:
        compiled = ROOT / ".venv-compiled/bin/curbgate"
        default = compiled if compiled.exists() else Path(sys.executable).with_name("curbgate")
        command = [options.curbgate or str(default)]
    if not shutil.which(command[0]):
        raise BenchError(f"{command[0]} is not a program")
    return command


def prepare(options):
    """Find what is missing before minutes are spent."""
    program("generator")
    if not options.no_rivals and any(BENCHMARKS[name] in WITH_RIVALS for name in options.only):
        program("rival")
    if "curve" in options.only and not find_spec("matplotlib"):
        raise BenchError("the plot needs matplotlib: pip install -e '.[dev,bench]'")
    for folder in (options.scratch, options.json.parent, options.plot.parent):
        folder.mkdir(parents=True, exist_ok=True)
    if (kind := machine.file_system(options.scratch)) in ("tmpfs", "ramfs"):
        raise BenchError(f"{options.scratch} is on {kind}, where a sync costs nothing: give --scratch")
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 8192), most_files))


def run(options, bench, saved):
    comparisons, failures = [], []
    for name in options.only:
        print(f"\n{name}: {BENCHMARKS[name].__doc__}", flush=True)
        started_s = time.monotonic()
        try:
            result = BENCHMARKS[name](bench)
        except (BenchError, AssertionError) as error:
            print(f"  FAILED  {error}", flush=True)
            failures.append(name)
            saved["benchmarks"][name] = {"failed": str(error)}
        else:
            print(result, flush=True)
            comparisons += result.comparisons
            saved["benchmarks"][name] = result.as_json() | {"took_s": round(time.monotonic() - started_s)}
            if name == "curve":
                from bench.plot import draw

                draw(result, options.plot)
                print(f"  Drawn in {options.plot}")
        options.json.write_text(json.dumps(saved, indent=1) + "\n")
    if len(options.only) > 1:
        print("\nTargets", *(each for each in comparisons if each.verdict), sep="\n")
    print(f"\nSaved in {options.json}")
    if failures:
        raise BenchError(f"failed: {', '.join(failures)}")


def main():
    options = parse_options()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the acceptors are stopped too
    command = gateway_command(options)
    prepare(options)
    saved = {"machine": machine.describe(options.scratch), "command": command, "benchmarks": {}}
    saved |= {"runs": options.runs, "seconds": options.seconds}
    print("Machine:", ", ".join(f"{name} {value}" for name, value in saved["machine"].items()))
    print("Gateway:", *command)
    print(
        f"Medians of {options.runs} runs of {options.seconds:g} s; in brackets, their range over the median."
    )
    with TemporaryDirectory(dir=options.scratch.absolute()) as scratch:
        acceptors = Acceptors(scratch, command, options.pythonpath)
        sizes = options.live_orders, options.series_rows
        run(
            options,
            races.Bench(acceptors, options.runs, options.seconds, not options.no_rivals, *sizes),
            saved,
        )


if __name__ == "__main__":
    try:
        main()
    except BenchError as error:
        sys.exit(f"bench: {error}")
