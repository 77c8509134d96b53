"""What is watched outside the core: the event loop's lag, snapshots, and the place in a cluster."""

# Not compiled: no order runs through it.

import asyncio
from collections.abc import Callable
from time import monotonic_ns
from typing import Final, NamedTuple

import structlog

from gateway.model.times import MILLISECOND, SECOND
from gateway.ops.latencies import Histogram

PROBE_NS: Final = 100 * MILLISECOND

log = structlog.get_logger()


class Standing(NamedTuple):
    is_leader: bool
    has_quorum: bool
    lag_s: float
    takeovers: int


class Vitals:
    def __init__(self, standing: Callable[[], Standing] | None = None) -> None:
        self.standing = standing  # None with the file journal
        self.loop_lag = Histogram()
        self.snapshot_failures = 0

    async def watch_loop(self) -> None:
        while True:
            due_ns = monotonic_ns() + PROBE_NS
            await asyncio.sleep(PROBE_NS / SECOND)
            self.loop_lag.add(monotonic_ns() - due_ns)

    def snapshot_failed(self, cause: str) -> None:
        self.snapshot_failures += 1
        log.warning("snapshot failed", cause=cause)
