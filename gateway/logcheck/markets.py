"""The market at any instant. One `Market` only moves forward, and a log's times need not."""

from typing import Final

from gateway.config import Config
from gateway.market.calendar.calendar import Calendar
from gateway.market.calendar.days import FIRST_YEAR, LAST_YEAR, check_time
from gateway.market.market import Market
from gateway.market.series.catalog import Catalog
from gateway.model.series import OSI_STRIKE_UNIT, Series, parse_osi

_MARKETS_KEPT: Final = 8
_SERIES_KEPT: Final = 50_000


class Markets:
    """Without a catalog, a series is listed when the log first names it."""

    def __init__(self, config: Config, catalog: Catalog | None) -> None:
        self.lists_all = catalog is None
        self._catalog = Catalog() if catalog is None else catalog
        self._calendar = Calendar(config.calendar)
        self._classes = config.classes
        self._series_added = 0
        # By the end of a period in which no phase changes: the earliest time seen in it, and its market.
        self._by_period_end: dict[int, tuple[int, Market]] = {}

    def at(self, time_ns: int) -> Market:
        """Raises ValueError outside the calendar."""
        if self._series_added > _SERIES_KEPT:
            self._catalog, self._series_added, self._by_period_end = Catalog(), 0, {}
        for end_ns, (start_ns, market) in self._by_period_end.items():
            if start_ns <= time_ns < end_ns:
                market.now_ns = time_ns
                return market
        check_time(time_ns)
        market = Market(self._calendar, self._classes, self._catalog, time_ns)
        self._by_period_end[market.next_change_ns] = (time_ns, market)
        if len(self._by_period_end) > _MARKETS_KEPT:
            del self._by_period_end[next(iter(self._by_period_end))]
        return market

    def list_unseen(self, named: list[Series]) -> None:
        if not self.lists_all:
            return
        for series in named:
            if series not in self._catalog and _is_well_formed(series):
                self._catalog.add(series)
                self._series_added += 1


def _is_well_formed(series: Series) -> bool:
    """Whether a series file could list it."""
    return (
        FIRST_YEAR <= series.expiry // 10_000 <= LAST_YEAR
        and series.strike > 0
        and series.strike % OSI_STRIKE_UNIT == 0
        and parse_osi(series.osi) == series
    )
