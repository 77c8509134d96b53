"""The market as of one instant: which series are listed, and what phase their classes are in."""

from string import digits

from gateway.market.calendar import Calendar
from gateway.market.catalog import Catalog
from gateway.market.class_settings import Settlement
from gateway.market.days import check_time
from gateway.market.hours import ALL_SESSIONS
from gateway.market.listing import Listing
from gateway.market.option_class import OptionClass
from gateway.market.settings import ClassConfig, claimed_roots
from gateway.market.timeline import Timeline
from gateway.model.series import Series
from gateway.model.times import number_date


class Market:
    """Phases depend on the time alone, so a market built at an instant equals one advanced to it."""

    __slots__ = (
        "_classes",
        "_configs",
        "_listings",
        "_root_owners",
        "_timelines",
        "calendar",
        "catalog",
        "next_change_ns",
        "now_ns",
        "phase",
    )

    def __init__(
        self, calendar: Calendar, classes: dict[str, ClassConfig], catalog: Catalog, now_ns: int
    ) -> None:
        self.calendar = calendar
        self.catalog = catalog
        self._configs = classes
        self._root_owners = claimed_roots(classes)
        self._classes: dict[str, OptionClass] = {}
        self._listings: dict[Series, Listing] = {}
        self._timelines = {each: Timeline(calendar, each, now_ns) for each in calendar.history.patterns}
        self.now_ns = now_ns
        self.phase = self._timelines[ALL_SESSIONS].phase
        self.next_change_ns = self._earliest_change_ns()

    def advance(self, to_ns: int) -> None:
        """Move forward; an earlier time changes nothing. Past the calendar's end, raises ValueError."""
        if to_ns >= self.next_change_ns:
            check_time(to_ns)
            for timeline in self._timelines.values():
                timeline.advance(to_ns)
            self.phase = self._timelines[ALL_SESSIONS].phase
            self.next_change_ns = self._earliest_change_ns()
        if to_ns > self.now_ns:
            self.now_ns = to_ns

    def listing(self, series: Series) -> Listing | None:
        listing = self._listings.get(series)
        return listing if listing is not None else self._look_up(series)

    def option_class(self, name: str) -> OptionClass:
        option_class = self._classes.get(name)
        if option_class is None:
            timeline = self._timelines[self.calendar.history.pattern(name)]
            option_class = self._classes[name] = OptionClass(name, self._configs.get(name), timeline)
        return option_class

    def class_of_root(self, root: str) -> OptionClass | None:
        """None unless the root has listed series, so a client cannot make classes up."""
        return self.option_class(self.class_name(root)) if self.catalog.has_root(root) else None

    def class_name(self, root: str) -> str:
        """As configured, else as a series file says, else the root without an adjustment's digits."""
        stem = root.rstrip(digits) or root
        for each in (root, stem):
            name = self._root_owners.get(each) or self.catalog.underlying(each)
            if name is not None:
                return name
        return stem

    def _look_up(self, series: Series) -> Listing | None:
        closing_only = self.catalog.closing_only(series)
        if closing_only is None:
            return None
        option_class = self.option_class(self.class_name(series.root))
        settlement = option_class.settings(series.root).settlement
        stops_at_ns = self.calendar.stops_at_ns(option_class.name, number_date(series.expiry), settlement)
        listing = Listing(series, option_class, closing_only, settlement is Settlement.AM, stops_at_ns)
        self._listings[series] = listing
        return listing

    def _earliest_change_ns(self) -> int:
        return min([timeline.phase.end_ns for timeline in self._timelines.values()])
