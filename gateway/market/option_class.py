"""All the options on one underlying: their hours and their settings, as of now."""

from gateway.market.class_settings import ClassSettings
from gateway.market.phase import Phase
from gateway.market.settings import ClassConfig, resolve_settings
from gateway.market.timeline import Timeline
from gateway.model.trading_session import Eligibility, TradingSession


class OptionClass:
    """Reads its phase from a shared timeline, so a change of phase costs nothing per class."""

    __slots__ = ("_configs", "_settings", "_timeline", "halted", "name", "resumes_ns")

    def __init__(self, name: str, configs: dict[str, ClassConfig], timeline: Timeline) -> None:
        self.name = name
        self.halted = False
        self.resumes_ns = 0  # while halted, the earliest that trading can be expected again
        self._configs = configs
        self._timeline = timeline
        self._settings: dict[str, dict[TradingSession, ClassSettings]] = {}

    @property
    def phase(self) -> Phase:
        return self._timeline.phase

    @property
    def sessions(self) -> frozenset[TradingSession]:
        return self._timeline.phase.class_sessions

    @property
    def trading(self) -> TradingSession | None:
        """The session in which the class can trade right now."""
        return None if self.halted else self._timeline.phase.session

    def settings(self, root: str) -> ClassSettings:
        """For the session in progress, or the next while there is none."""
        by_session = self._settings.get(root)
        if by_session is None:
            by_session = self._settings[root] = self._resolve(root)
        return by_session[self._timeline.phase.settings_session]

    def reconfigure(self, configs: dict[str, ClassConfig]) -> None:
        """In place, since books hold on to their class."""
        self._configs = configs
        self._settings = {}

    def day_ends_ns(self, eligibility: Eligibility) -> int | None:
        """When a Day order entered now expires; None if this trading day has no session left for it."""
        return self._timeline.phase.day_ends_ns.get(eligibility)

    def rotation_due(self, eligibility: Eligibility) -> bool:
        """Whether an opening rotation that such an order can join is still to come this trading day."""
        if self.halted:
            day_ends_ns = self.day_ends_ns(eligibility)
            return day_ends_ns is not None and self.resumes_ns < day_ends_ns
        return eligibility in self._timeline.phase.rotations_due

    def _resolve(self, root: str) -> dict[TradingSession, ClassSettings]:
        return {s: resolve_settings(self.name, self._configs, root, s) for s in TradingSession}

    def __repr__(self) -> str:
        return f"OptionClass({self.name!r})"
