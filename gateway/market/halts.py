"""Unscheduled stops: class halts, market-wide declines and a delayed Curb (Rules 5.20, 5.22)."""

from collections.abc import Callable
from datetime import time
from typing import Final

from gateway.market.calendar.calendar import Calendar
from gateway.market.calendar.days import DayKind
from gateway.market.calendar.hours import ALL_SESSIONS
from gateway.market.calendar.trading_day import Phase
from gateway.market.rows import ClassHalt, HaltsRow, MarketRow
from gateway.model.choices import TradingSession
from gateway.model.dirty_rows import DirtyRows
from gateway.model.times import MINUTE, NEVER, number_date, to_eastern

DECLINE_HALT_NS: Final = 15 * MINUTE
_DECLINES_AFTER: Final = time(9, 30)
_DECLINES_UNTIL: Final = {DayKind.FULL: time(15, 25), DayKind.HALF: time(12, 25)}
_KEY: Final = "halts"
_NO_HALT: Final = ClassHalt(0)


class Halts:
    """Each operation returns whether it changed anything. `Market` supplies the time and acts on it."""

    __slots__ = ("_calendar", "_dirty", "row")

    def __init__(self, calendar: Calendar, dirty: DirtyRows[str, MarketRow]) -> None:
        self._calendar = calendar
        self._dirty = dirty
        self.row = HaltsRow()

    def halt(self, class_name: str, duration_ns: int | None, now_ns: int) -> bool:
        """A halt in progress is never shortened, and repeating its request does not lengthen it."""
        ends_ns = NEVER if duration_ns is None else now_ns + duration_ns
        current = self.row.classes.get(class_name, _NO_HALT)
        if current.ends_ns >= ends_ns or (current.ends_ns > now_ns and current.duration_ns == duration_ns):
            return False
        self.row.classes[class_name] = ClassHalt(ends_ns, duration_ns)
        return self._changed()

    def resume(self, class_name: str, now_ns: int) -> bool:
        """Ends the class's own halt. A market-wide one runs on."""
        if self.row.classes.get(class_name, _NO_HALT).ends_ns <= now_ns:
            return False
        self.row.classes[class_name] = ClassHalt(now_ns)
        return self._changed()

    def decline(self, level: int, phase: Phase, now_ns: int) -> bool:
        """Trip a market-wide circuit breaker. Each level halts every class at most once a trading day."""
        ends_ns = self._level_3_ends_ns(phase) if level == 3 else self._level_1_or_2_ends_ns(phase, now_ns)
        if level in self.row.declines or ends_ns is None or 3 in self.row.declines:
            return False
        self.row.declines.append(level)
        self.row.market_ends_ns = max(ends_ns, self.row.market_ends_ns)
        return self._changed()

    def delay_curb(self, starts_ns: int, phase: Phase, now_ns: int) -> bool:
        """Set when this trading day's Curb starts. Raises ValueError."""
        day = self._calendar.pattern_day(ALL_SESSIONS, number_date(phase.trade_date))
        curb = day.spans[-1]
        if curb.session is not TradingSession.CURB:
            raise ValueError(f"trade date {day.trade_date} has no Curb")
        planned_ns = self.row.curb_starts_ns or curb.start_ns
        if starts_ns == planned_ns:
            return False
        if now_ns >= planned_ns:
            raise ValueError(f"Curb began at {_time_text(planned_ns)}; halt its classes instead")
        earliest_ns = max(curb.start_ns, now_ns)
        if not earliest_ns <= starts_ns < curb.end_ns:
            raise ValueError(
                f"Curb can start from {_time_text(earliest_ns)} until before {_time_text(curb.end_ns)}, "
                f"not at {_time_text(starts_ns)}"
            )
        self.row.curb_starts_ns = 0 if starts_ns == curb.start_ns else starts_ns
        return self._changed()

    def rename_classes(self, successor: Callable[[str], str]) -> bool:
        """Where two classes become one, the halt that ends later stands."""
        by_end = sorted(self.row.classes.items(), key=lambda item: item[1].ends_ns)
        classes = {successor(name): halt for name, halt in by_end}
        if classes == self.row.classes:
            return False
        self.row.classes = classes
        return self._changed()

    def ends_ns(self, class_name: str) -> int:
        """When the class's halts are over. That is in the past unless it is halted."""
        return max(self.row.classes.get(class_name, _NO_HALT).ends_ns, self.row.market_ends_ns)

    def earliest_end_ns(self, class_name: str) -> int:
        """Like `ends_ns`, but a halt without a duration may end at any moment."""
        ends_ns = self.ends_ns(class_name)
        return self.row.market_ends_ns if ends_ns == NEVER else ends_ns

    def next_end_ns(self, now_ns: int) -> int:
        ends = [self.row.market_ends_ns, *[halt.ends_ns for halt in self.row.classes.values()]]
        return min([end_ns for end_ns in ends if end_ns > now_ns], default=NEVER)

    def start_trade_date(self, now_ns: int) -> None:
        """Forget what belonged to the day before."""
        row = HaltsRow({name: halt for name, halt in self.row.classes.items() if halt.ends_ns >= now_ns})
        if row != self.row:
            self.row = row
            self._changed()

    def _level_1_or_2_ends_ns(self, phase: Phase, now_ns: int) -> int | None:
        if phase.session is not TradingSession.RTH:
            return None
        now = to_eastern(now_ns)
        in_window = _DECLINES_AFTER < now.time() <= _DECLINES_UNTIL[self._calendar.day(now.date()).kind]
        return now_ns + DECLINE_HALT_NS if in_window else None

    def _level_3_ends_ns(self, phase: Phase) -> int | None:
        """At the change of trade date, so that the evening's orders queue for an ordinary opening."""
        in_or_awaiting_curb = phase.settings_session is TradingSession.CURB
        if phase.session is not TradingSession.RTH and not in_or_awaiting_curb:
            return None
        return self._calendar.pattern_day(ALL_SESSIONS, number_date(phase.trade_date)).end_ns

    def _changed(self) -> bool:
        self._dirty.put(_KEY, self.row)
        return True


def _time_text(time_ns: int) -> str:
    return f"{to_eastern(time_ns):%Y-%m-%d %H:%M:%S} ET"
