"""Time a restart on a long journal: python -m bench.restart [--resend] [--keep DIR]."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from bench import history, resend
from gateway.config import load_config
from gateway.core.restore import restore_core
from gateway.journal import FileJournal
from gateway.market.series.files import load_series
from tests.process import Gateway

TARGET_S = 10


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--messages", type=int, default=1_000_000, help="a fifth of them stay live")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="build the journal here, or reuse it")
    parser.add_argument("--resend", action="store_true", help="then resend all of it while another trades")
    options = parser.parse_args()
    if options.messages <= 0 or options.messages % 10:
        parser.error("--messages must be a positive multiple of 10")
    with TemporaryDirectory() as scratch:
        seconds = run(Gateway((options.keep or Path(scratch)).absolute()), options.messages, options.resend)
    if seconds > TARGET_S:
        raise SystemExit(f"over the target of {TARGET_S} s")


def run(gateway, messages, with_resend):
    if not gateway.data_dir.exists():
        started = time.perf_counter()
        _in_a_fresh_process(history.build, gateway.folder, messages)
        print(f"built from {messages:,} messages in {time.perf_counter() - started:.0f} s")
    _describe(gateway.data_dir)
    next_out = _in_a_fresh_process(_time_stages, gateway.config)
    started = time.perf_counter()
    with gateway:
        status, text = gateway.request("GET", "/readyz")
        seconds = time.perf_counter() - started
        live = int(gateway.metric("curbgate_live_orders"))
        wanted = messages // history.MESSAGES_PER_LIVE_ORDER
        if status != 200 or live != wanted:
            raise SystemExit(f"{text.strip()}, with {live:,} live orders where {wanted:,} were left")
        cpu_s = gateway.metric("curbgate_process_cpu_seconds_total")
        print(
            f"ready in {seconds:.2f} s ({cpu_s:.2f} s of CPU) with {live:,} live orders, "
            f"{gateway.resident_mib:.0f} MiB resident"
        )
        if with_resend:
            resend.measure(gateway, next_out)
    return seconds


def _in_a_fresh_process(work, *arguments):
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(work, *arguments).result()


def _describe(data_dir):
    for kind in ("segment", "snapshot"):
        sizes = [path.stat().st_size / 2**20 for path in sorted(data_dir.glob(f"*.{kind}"))] or [0]
        print(f"{kind}s: {sum(sizes):.0f} MiB, the last {sizes[-1]:.0f} MiB")


def _time_stages(config_path):
    """Recover as the service does, writing nothing. Returns the number that client A sends next."""
    config = load_config(config_path)
    with closing(FileJournal.open(config.data_dir)) as journal:
        started = time.process_time()
        recovered = journal.recover()
        read = time.process_time()
        core = restore_core(
            config, load_series(config.series.files, None), journal, recovered, time.time_ns()
        )
        rebuilt = time.process_time()
    print(
        f"CPU: {read - started:.2f} s to read the journal, {rebuilt - read:.2f} s to rebuild orders and books"
    )
    return core.sessions["A"].sequence.next_in


if __name__ == "__main__":
    main()
