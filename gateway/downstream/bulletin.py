"""Session statuses have two sources, our own market and a venue. Firms hear each piece of news once."""

from collections import Counter
from typing import Final

from gateway.market.class_status import ClassStatus

OURS: Final = ""  # as a source; no book has this name
_STATUSES_KEPT: Final = 10_000


class Bulletin:
    def __init__(self) -> None:
        self.halts: dict[str, dict[str, ClassStatus]] = {}  # by scope, then by source
        self._told: dict[str, ClassStatus] = {}
        self._times_told: Counter[tuple[str, ClassStatus]] = Counter()
        self._times_said: Counter[tuple[str, str, ClassStatus]] = Counter()
        self._last_said: dict[tuple[str, str], ClassStatus] = {}

    def is_news(self, source: str, scope: str, status: ClassStatus) -> bool:
        """A scope is halted while either source says so. A source that lags does not repeat the other."""
        if len(self._times_said) > _STATUSES_KEPT:
            for memory in (self._told, self._times_told, self._times_said, self._last_said):
                memory.clear()
        if self._last_said.get((source, scope)) != status:
            self._last_said[source, scope] = status
            self._times_said[source, scope, status] += 1
        halts = self.halts.setdefault(scope, {})
        if status.halted:
            halts[source] = status
        else:
            halts.pop(source, None)
        told = self._told.get(scope)
        if status == told or (halts and not status.halted):
            return False
        about_halt = status.halted or (told is not None and told.halted)
        times = self._times_said[source, scope, status]
        if not about_halt and times <= self._times_told[scope, status]:
            return False
        self._told[scope] = status
        self._times_told[scope, status] = times
        return True

    def forget_halts(self, source: str) -> None:
        """A venue's halt may end unheard while the link is down."""
        for halts in self.halts.values():
            halts.pop(source, None)
