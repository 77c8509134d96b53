"""All the options on one underlying: their hours and their settings, as of now."""

from gateway.market.calendar.calendar import Calendar
from gateway.market.calendar.hours import Pattern
from gateway.market.calendar.trading_day import Phase
from gateway.market.classes.class_config import ClassConfig, resolve_settings
from gateway.market.classes.class_settings import ClassSettings
from gateway.model.choices import Eligibility, TradingSession


class PhaseTracker:
    """The current phase of all the classes that keep the same hours."""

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


class OptionClass:
    """Reads its phase from a shared tracker, so a change of phase costs nothing per class."""

    __slots__ = ("_configs", "_settings", "_tracker", "halted", "name", "resumes_ns")

    def __init__(self, name: str, configs: dict[str, ClassConfig], tracker: PhaseTracker) -> None:
        self.name = name
        self.halted = False
        self.resumes_ns = 0  # while halted, the earliest that trading can be expected again
        self._configs = configs
        self._tracker = tracker
        self._settings: dict[str, dict[TradingSession, ClassSettings]] = {}

    @property
    def phase(self) -> Phase:
        return self._tracker.phase

    @property
    def sessions(self) -> frozenset[TradingSession]:
        return self._tracker.phase.class_sessions

    @property
    def trading(self) -> TradingSession | None:
        """The session in which the class can trade right now."""
        return None if self.halted else self._tracker.phase.session

    def settings(self, root: str) -> ClassSettings:
        """For the session in progress, or the next while there is none."""
        by_session = self._settings.get(root)
        if by_session is None:
            by_session = self._settings[root] = self._resolve(root)
        return by_session[self._tracker.phase.settings_session]

    def reconfigure(self, configs: dict[str, ClassConfig]) -> None:
        """In place, since books hold on to their class."""
        self._configs = configs
        self._settings = {}

    def day_ends_ns(self, eligibility: Eligibility) -> int | None:
        """When a Day order entered now expires; None if this trading day has no session left for it."""
        return self._tracker.phase.day_ends_ns.get(eligibility)

    def rotation_due(self, eligibility: Eligibility) -> bool:
        """Whether an opening rotation that such an order can join is still to come this trading day."""
        if self.halted:
            day_ends_ns = self.day_ends_ns(eligibility)
            return day_ends_ns is not None and self.resumes_ns < day_ends_ns
        return eligibility in self._tracker.phase.rotations_due

    def _resolve(self, root: str) -> dict[TradingSession, ClassSettings]:
        return {s: resolve_settings(self.name, self._configs, root, s) for s in TradingSession}

    def __repr__(self) -> str:
        return f"OptionClass({self.name!r})"
