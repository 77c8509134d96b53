"""Slow the logons of a source that keeps failing."""

# Not compiled: no order runs through it.

from collections import OrderedDict
from typing import Final, NamedTuple

from sessions.config import Limits
from sessions.timestamps import SECOND_NS

_FIRST_DELAY_NS: Final = SECOND_NS // 2


class _Record(NamedTuple):
    failures: int
    delay_ns: int
    failed_at_ns: int


class Throttle:
    """Keyed by source and never by session, so that a stranger cannot lock out a client elsewhere.

    A success clears nothing, or one good account would buy free guesses at the others.
    """

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._records: OrderedDict[str, _Record] = OrderedDict()  # stalest first

    def allows(self, source: str, now_ns: int) -> bool:
        record = self._records.get(source)
        return record is None or now_ns >= record.failed_at_ns + record.delay_ns

    def failed(self, source: str, now_ns: int) -> None:
        limits = self._limits
        record = self._records.pop(source, None)
        if record is None or now_ns - record.failed_at_ns >= limits.failure_memory_ns:
            record = _Record(0, 0, now_ns)
        failures, delay_ns = record.failures + 1, 0
        if failures >= limits.free_logon_failures:
            delay_ns = min(2 * record.delay_ns or _FIRST_DELAY_NS, limits.max_logon_delay_ns)
        self._records[source] = _Record(failures, delay_ns, now_ns)
        if len(self._records) > limits.max_failing_sources:
            self._records.popitem(last=False)
