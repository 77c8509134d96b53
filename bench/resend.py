"""Resend client A's whole history while client B trades."""

import re
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import count

from tests.drills.wire import Wire, decode, limit_order, logon

_SEQ = re.compile(rb"\x0134=(\d+)")
_PAUSE_S = 0.005


def measure(gateway, next_out):
    before_mib = peak_mib = gateway.resident_mib
    with Wire(gateway.fix_port, "B") as trader, ProcessPoolExecutor(1) as pool:
        trader.ask("A", logon() | {141: "Y"})
        quiet_ms = [_trade(trader, f"q{turn}") for turn in range(200)]
        resend = pool.submit(_read_all, gateway.fix_port, next_out)
        busy_ms = []
        for turn in count():
            busy_ms.append(_trade(trader, f"r{turn}"))
            peak_mib = max(peak_mib, gateway.resident_mib)
            if resend.done():
                break
        reports, seconds = resend.result()
    print(f"resent {reports:,} reports in {seconds:.1f} s, each number exactly once")
    for label, trips in (("before", quiet_ms), ("during", busy_ms)):
        print(
            f"  another client's round trip {label}: median {statistics.median(trips):.1f} ms, "
            f"worst {max(trips):.1f} ms, of {len(trips):,}"
        )
    print(f"  resident memory grew by at most {peak_mib - before_mib:.1f} MiB")


def _trade(trader, name):
    """Two orders that cross, so the live count stays. Returns milliseconds to the last fill."""
    time.sleep(_PAUSE_S)
    started = time.perf_counter()
    trader.send("D", *(limit_order(name + side, side, 1, "2") for side in ("buy", "sell")))
    kinds = [trader.read().get(150) for _ in range(4)]
    if sorted(kinds) != ["0", "0", "2", "2"]:
        raise SystemExit(f"the other client's orders got ExecTypes {kinds}")
    return (time.perf_counter() - started) * 1000


def _read_all(port, next_out):
    with Wire(port, "A", next_out) as wire:
        last = int(wire.ask("A", logon())[34])
        started = time.perf_counter()
        wire.send("2", {7: 1, 16: 0})
        expected, reports = 1, 0
        while expected <= last:
            for frame in wire.frames():
                if int(_SEQ.search(frame)[1]) != expected or b"\x0143=Y\x01" not in frame:
                    raise SystemExit(f"expected a resend of {expected}, and got {decode(frame)}")
                if b"\x0135=4\x01" in frame:
                    expected = int(decode(frame)[36])
                else:
                    expected += 1
                    reports += 1
        seconds = time.perf_counter() - started
        if (answer := wire.ask("1", {112: "end"})).get(112) != "end":
            raise SystemExit(f"the resend ran past its end: {answer}")
        if reports < next_out - 1000:  # all but a few session messages earned a report
            raise SystemExit(f"only {reports:,} reports were resent; the rest were gap-filled")
    return reports, seconds
