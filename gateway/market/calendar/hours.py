"""A class's hours on an ordinary day, and the dated changes that make them (Rules 5.1, 5.7).

Every class keeps one of two schedules, each with its base hours. An `HoursChange` alters a schedule, or only
some classes, from a trade date on. `HoursHistory` applies the changes in force on a date: the schedule's,
then the class's own.
"""

import re
from collections.abc import Iterable
from datetime import date, time
from enum import StrEnum
from itertools import pairwise
from typing import Final, NamedTuple

from msgspec import Struct, field
from msgspec.structs import replace

from gateway.market.names import check_class_name
from gateway.model.choices import TradingSession

# A later time of day lies on the evening before the trade date, so trading days cannot overlap.
EVENING: Final = time(18)
ALL_SESSIONS_CLASSES: Final = ("SPX", "VIX", "XSP")
# PM-settled roots, and their classes. One that is configured as a class of its own takes the same defaults.
PM_ROOTS: Final = {"RUTW": "RUT", "NDXP": "NDX"}
_LATE_CLOSE: Final = time(16, 15)

_TIME: Final = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])")


class Schedule(StrEnum):
    """Whether a class trades in GTH, RTH and Curb, or in RTH alone."""

    ALL_SESSIONS = "all_sessions"
    REGULAR = "regular"


class OpenHours(NamedTuple):
    opens: time
    closes: time


class Hours(NamedTuple):
    entry_opens: time
    rth: OpenHours
    gth: OpenHours | None = None
    curb: OpenHours | None = None
    half_day_close: time | None = None  # None: it follows from the ordinary close
    half_day_curb: OpenHours | None = None
    cancels_until: time = time(17, 15)

    @property
    def sessions(self) -> frozenset[TradingSession]:
        return frozenset(session for session in TradingSession if getattr(self, session))

    def on_half_day(self) -> "Hours":
        close = self.half_day_close or (time(13, 15) if self.rth.closes >= _LATE_CLOSE else time(13))
        return self._replace(rth=OpenHours(self.rth.opens, close), curb=self.curb and self.half_day_curb)

    def check(self) -> None:
        """Raises ValueError unless the sessions follow each other, on full and half days alike."""
        for prefix, hours in (("", self), ("on a half day, ", self.on_half_day())):
            marks = [
                (f"{session} {edge}", moment)
                for session in TradingSession
                for edge, moment in zip(OpenHours._fields, getattr(hours, session) or (), strict=False)
                if not (session is TradingSession.GTH and edge == "opens" and moment > EVENING)
            ]
            marks += [("cancels end", hours.cancels_until), ("the next trading day may begin", EVENING)]
            for (first, first_at), (second, second_at) in pairwise(marks):
                if first_at > second_at or (first_at == second_at and first.endswith("opens")):
                    raise ValueError(
                        f"{prefix}{first} at {first_at:%H:%M}, but {second} at {second_at:%H:%M}"
                    )
        if self.rth.opens < self.entry_opens <= EVENING:
            raise ValueError(f"entry opens at {self.entry_opens:%H:%M}, after rth does")


class HoursChange(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """One `[[calendar.hours]]` table: for `classes` if it names any, else for every class on `schedule`."""

    since: date = field(name="from", default=date.min)  # a trade date
    classes: tuple[str, ...] = ()
    schedule: Schedule | None = None
    entry_opens: str | None = None
    gth: str | None = None
    rth: str | None = None
    curb: str | None = None
    half_day_close: str | None = None
    half_day_curb: str | None = None
    cancels_until: str | None = None

    def __post_init__(self) -> None:
        if not self.classes and self.schedule is None:
            raise ValueError("say whose hours these are, with `classes` or `schedule`")
        for name in self.classes:
            check_class_name(name)
        self.apply(_BASE_HOURS[Schedule.REGULAR])

    def apply(self, hours: Hours) -> Hours:
        for key in Hours._fields:
            text = getattr(self, key)
            if text is not None:
                hours = hours._replace(**{key: _parse(key, text.strip())})  # type: ignore[arg-type]
        return hours


def _parse(key: str, text: str) -> time | OpenHours | None:
    if key not in ("gth", "rth", "curb", "half_day_curb"):
        return _parse_time(key, text)
    if text.lower() == "none" and key != "rth":
        return None
    opens, dash, closes = text.partition("-")
    if not dash:
        raise ValueError(f'`{key}` must look like "09:30-16:00", not {text!r}')
    return OpenHours(_parse_time(key, opens.strip()), _parse_time(key, closes.strip()))


def _parse_time(key: str, text: str) -> time:
    match = _TIME.fullmatch(text)
    if match is None:
        raise ValueError(f'`{key}` needs a time such as "16:15", not {text!r}')
    return time(int(match[1]), int(match[2]))


_BASE_HOURS: Final = {
    Schedule.ALL_SESSIONS: Hours(
        entry_opens=time(20),
        gth=OpenHours(time(20, 15), time(9, 15)),
        rth=OpenHours(time(9, 30), time(16, 15)),
        curb=OpenHours(time(16, 15), time(17)),
    ),
    Schedule.REGULAR: Hours(entry_opens=time(7, 30), rth=OpenHours(time(9, 30), time(16))),
}
_BUILT_IN_CHANGES: Final = (
    HoursChange(since=date(2024, 8, 26), schedule=Schedule.ALL_SESSIONS, gth="20:15-09:25"),
)


class Pattern(NamedTuple):
    """All that decides a class's hours on every date. Classes with equal patterns share a `PhaseTracker`."""

    schedule: Schedule
    own_changes: tuple[HoursChange, ...] = ()
    closes_late: bool = False  # at 16:15, while it keeps the regular schedule
    all_sessions_from: date = date.max


ALL_SESSIONS: Final = Pattern(Schedule.ALL_SESSIONS)
REGULAR: Final = Pattern(Schedule.REGULAR)
# Configured hours replace a class's built-in pattern: they start again from the plain schedule.
_BUILT_IN_PATTERNS: Final = {
    **dict.fromkeys(("NDX", "NDXP", "SPY", "QQQ", "IWM"), REGULAR._replace(closes_late=True)),
    **dict.fromkeys(("RUT", "RUTW"), REGULAR._replace(closes_late=True, all_sessions_from=date(2026, 2, 9))),
}


class HoursHistory:
    """Every class's hours on every date. Raises ValueError if on any date they make no sense."""

    def __init__(self, configured: Iterable[HoursChange]) -> None:
        changes = [*_BUILT_IN_CHANGES, *sorted(configured, key=lambda change: change.since)]
        self._schedule_changes = [change for change in changes if not change.classes]
        self._patterns = dict.fromkeys(ALL_SESSIONS_CLASSES, ALL_SESSIONS)
        for change in changes:
            # Without the names, classes that are given the same hours get equal patterns.
            nameless = replace(change, classes=("ANY",))
            for name in change.classes:
                pattern = self.pattern(name)
                self._patterns[name] = Pattern(pattern.schedule, (*pattern.own_changes, nameless))

        self.with_own_hours = sorted(name for name, pattern in self._patterns.items() if pattern.own_changes)
        self.with_built_in_hours = sorted(_BUILT_IN_PATTERNS.keys() - self._patterns.keys())
        self._patterns = _BUILT_IN_PATTERNS | self._patterns
        owners = {pattern: name for name, pattern in self._patterns.items()}
        owners = {ALL_SESSIONS: "", REGULAR: ""} | owners
        self.patterns = tuple(owners)
        for pattern, name in owners.items():
            self._check(pattern, name if pattern.own_changes else f"the {pattern.schedule} schedule")

    def pattern(self, class_name: str) -> Pattern:
        return self._patterns.get(class_name, REGULAR)

    def schedule(self, pattern: Pattern, day: date) -> Schedule:
        for change in reversed(pattern.own_changes):
            if change.schedule and change.since <= day:
                return change.schedule
        return Schedule.ALL_SESSIONS if day >= pattern.all_sessions_from else pattern.schedule

    def hours(self, pattern: Pattern, day: date) -> Hours:
        own = [change for change in pattern.own_changes if change.since <= day]
        schedule = self.schedule(pattern, day)
        shared = [c for c in self._schedule_changes if c.schedule is schedule and c.since <= day]
        hours = _BASE_HOURS[schedule]
        for change in shared + own:
            hours = change.apply(hours)
        if pattern.closes_late and schedule is Schedule.REGULAR:
            # What is configured for the whole schedule wins, and may leave no room for a later close.
            is_taken = hours.curb or hours.cancels_until < _LATE_CLOSE or any(each.rth for each in shared)
            return hours if is_taken else hours._replace(rth=OpenHours(hours.rth.opens, _LATE_CLOSE))
        return hours

    def _check(self, pattern: Pattern, owner: str) -> None:
        for day in sorted({change.since for change in (*self._schedule_changes, *pattern.own_changes)}):
            try:
                self.hours(pattern, day).check()
            except ValueError as error:
                since = "" if day == date.min else f" from {day}"
                raise ValueError(f"`hours` of {owner}{since}: {error}") from None
