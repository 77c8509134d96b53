"""Log lines that wait for their batch to be journaled, limited so that no client can flood the log."""

from logging import WARNING
from typing import Final

from gateway.model.times import SECOND

LINES_PER_SECOND: Final = 100  # for each source
MAX_VALUE_CHARACTERS: Final = 300


class LogLine:
    __slots__ = ("event", "level", "values")

    def __init__(self, level: int, event: str, values: dict[str, object]) -> None:
        self.level = level
        self.event = event
        self.values = values


class LogQueue:
    def __init__(self) -> None:
        self.wall_ns = 0
        self._lines: list[LogLine] = []
        self._second = 0
        self._counts: dict[str, int] = {}

    def admits(self, source: str) -> bool:
        """Count a line against its source. Ask first, so that a dropped line is never built."""
        count = self._counts[source] = self._counts.get(source, 0) + 1
        return count <= LINES_PER_SECOND

    def add(self, level: int, event: str, **values: object) -> None:
        for key, value in values.items():
            if isinstance(value, str):
                values[key] = value[:MAX_VALUE_CHARACTERS]
        self._lines.append(LogLine(level, event, values))

    def set_time(self, wall_ns: int) -> None:
        self.wall_ns = wall_ns
        if wall_ns // SECOND == self._second:
            return
        for source, count in self._counts.items():
            if count > LINES_PER_SECOND:
                self.add(WARNING, "log lines dropped", source=source, count=count - LINES_PER_SECOND)
        self._second = wall_ns // SECOND
        self._counts = {}

    def take(self) -> list[LogLine]:
        lines, self._lines = self._lines, []
        return lines
