"""The current phase of all the classes that keep the same hours."""

from gateway.market.calendar import Calendar
from gateway.market.hours import Pattern


class Timeline:
    __slots__ = ("_calendar", "_curb_starts_ns", "_pattern", "_rest_of_day", "phase")

    def __init__(self, calendar: Calendar, pattern: Pattern, now_ns: int) -> None:
        self._calendar = calendar
        self._pattern = pattern
        self._curb_starts_ns = 0
        self._rest_of_day = calendar.phases_from(pattern, now_ns)
        self.phase = self._rest_of_day[0]

    def advance(self, to_ns: int, curb_starts_ns: int) -> None:
        """`phase` stays the same object until it ends, or until the start of Curb is moved."""
        if curb_starts_ns != self._curb_starts_ns:
            self._curb_starts_ns = curb_starts_ns
            self._rest_of_day = []
        left = [phase for phase in self._rest_of_day if phase.end_ns > to_ns]
        self._rest_of_day = left or self._calendar.phases_from(self._pattern, to_ns, curb_starts_ns)
        self.phase = self._rest_of_day[0]
