"""Durations counted into fixed buckets with integer adds, and no lock."""

from typing import Final

from gateway.model.times import MILLISECOND, SECOND

_MICROSECOND: Final = 1000
BOUNDS_NS: Final = [
    *[count * _MICROSECOND for count in (25, 50, 100, 250, 500, 1000, 2500)],
    *[count * MILLISECOND for count in (5, 10, 25, 50, 100, 250, 500, 1000, 2500)],
    10 * SECOND,
]


class Histogram:
    __slots__ = ("counts", "sum_ns")

    def __init__(self) -> None:
        self.counts = [0] * (len(BOUNDS_NS) + 1)  # not cumulative; the last is past every bound
        self.sum_ns = 0

    def add(self, duration_ns: int, weight: int = 1) -> None:
        bucket = 0
        for bound_ns in BOUNDS_NS:
            if duration_ns <= bound_ns:
                break
            bucket += 1
        self.counts[bucket] += weight
        if duration_ns > 0:  # a clock that was set back must not make the sum fall
            self.sum_ns += duration_ns * weight
