"""Weekly series listed at run time, and the quarterly figures that decide their strikes (Rule 4.5(d))."""

# Not compiled: no order runs through it.

from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, Final

from msgspec.structs import replace

from gateway.market.calendar.calendar import Calendar
from gateway.market.classes.class_settings import Settlement
from gateway.market.rows import QuarterRow, WeeklyRow
from gateway.market.series.catalog import Catalog
from gateway.market.series.strikes import Figures, off_interval, strike_interval, table_applies
from gateway.model.reasons import STRIKE_INTERVAL
from gateway.model.series import Series
from gateway.model.times import number_date

if TYPE_CHECKING:
    from gateway.market.market import Market

_MONTHS_IN_QUARTER: Final = 3


class NotListable(ValueError):
    """A series cannot be listed; the text says which and why."""


class Weeklies:
    __slots__ = ("_listed", "_market", "quarters", "unsaved")

    def __init__(self, market: "Market") -> None:
        self._market = market
        self._listed: dict[Series, WeeklyRow] = {}
        self.quarters: dict[tuple[str, str], QuarterRow] = {}  # by class and quarter
        self.unsaved: dict[str, object] = {}

    def listed_on(self, series: Series) -> int:
        row = self._listed.get(series)
        return 0 if row is None else row.listed_on

    def quarter_in_force(self) -> str:
        return quarter_in_force(self._market.calendar, number_date(self._market.phase.trade_date))

    def set_figures(self, row: QuarterRow) -> bool:
        """Answers whether anything changed. Raises ValueError for a quarter that can no longer apply."""
        if row.quarter < (in_force := self.quarter_in_force()):
            raise ValueError(f"the figures of {row.quarter} no longer apply; those of {in_force} do")
        if self.quarters.get((row.class_name, row.quarter)) == row:
            return False
        self.restore(row)
        self.unsaved[_key(row)] = row
        return True

    def add(self, wanted: list[Series]) -> list[Series]:
        """List them all, and answer which are new; or list none, and raise NotListable."""
        market = self._market
        new = [series for series in dict.fromkeys(wanted) if series not in market.catalog]
        for series in new:
            self._check(series)
        for series in new:
            row = WeeklyRow(series, market.class_name(series.root), market.phase.trade_date)
            self.restore(row)
            self.unsaved[_key(row)] = row
        return new

    def restore(self, row: WeeklyRow | QuarterRow) -> None:
        if isinstance(row, QuarterRow):
            self.quarters[row.class_name, row.quarter] = row
            return
        _list(row, self._market.catalog)
        self._listed[row.series] = row

    def rename_classes(self, successor: Callable[[str], str]) -> None:
        """Where two classes become one, the figures of the one that keeps its name stand."""
        for series, weekly in self._listed.items():
            if (name := successor(weekly.class_name)) != weekly.class_name:
                self._listed[series] = self.unsaved[_key(weekly)] = replace(weekly, class_name=name)
        for row in list(self.quarters.values()):
            if (name := successor(row.class_name)) != row.class_name:
                self.unsaved[_key(self.quarters.pop((row.class_name, row.quarter)))] = None
                kept = self.quarters.setdefault((name, row.quarter), replace(row, class_name=name))
                self.unsaved[_key(kept)] = kept

    def copy_into(self, catalog: Catalog) -> None:
        """Add the series listed at run time to a catalog that has only the files'."""
        for row in self._listed.values():
            _list(row, catalog)

    def start_trade_date(self) -> None:
        """Forget the series that have expired and the figures that have been succeeded."""
        for series in [each for each in self._listed if each.expiry < self._market.phase.trade_date]:
            self.unsaved[_key(self._listed.pop(series))] = None
            self._market.delist(series)
        if self.quarters:
            in_force = self.quarter_in_force()
            for key in [key for key, row in self.quarters.items() if row.quarter < in_force]:
                self.unsaved[_key(self.quarters.pop(key))] = None

    def _check(self, series: Series) -> None:
        market = self._market
        class_name = market.class_name(series.root)
        settings = market.option_class(class_name).settings(series.root)
        expiry = number_date(series.expiry)
        if series.strike == 0:
            raise NotListable(f"{series}: a strike must be above zero")
        if not market.calendar.day(expiry).is_trading_day:
            raise NotListable(f"{series}: {expiry} is not a trading day")
        if market.calendar.stops_at_ns(class_name, expiry, settings.settlement) <= market.now_ns:
            raise NotListable(f"{series}: its last trading is over")
        days = (expiry - number_date(market.phase.trade_date)).days
        is_stock = settings.settlement is Settlement.PHYSICAL and not settings.etf
        figures = self._figures(series, class_name) if table_applies(days, is_stock) else None
        interval = strike_interval(series.strike, settings.dollar_strikes, figures)
        if cause := off_interval(series.strike, interval):
            raise NotListable(f"{STRIKE_INTERVAL.code}: {series}: {cause} (Rule {STRIKE_INTERVAL.rule})")

    def _figures(self, series: Series, class_name: str) -> Figures:
        quarter = self.quarter_in_force()
        row = self.quarters.get((class_name, quarter))
        if row is None:
            raise NotListable(
                f"{series}: its interval depends on {class_name}'s figures for {quarter}, not yet given"
            )
        return Figures(row.share_price, row.daily_contracts)


def quarter_in_force(calendar: Calendar, trade_date: date) -> str:
    """The last quarter, or on a quarter's first trading day the one before that."""
    index = (trade_date.month - 1) // _MONTHS_IN_QUARTER
    first_day = calendar.trade_date_from(date(trade_date.year, index * _MONTHS_IN_QUARTER + 1, 1))
    year, index = divmod(trade_date.year * 4 + index - (1 if trade_date > first_day else 2), 4)
    return f"{year}Q{index + 1}"


def _list(row: WeeklyRow, catalog: Catalog) -> None:
    catalog.add(row.series, None if catalog.has_root(row.series.root) else row.class_name)


def _key(row: WeeklyRow | QuarterRow) -> str:
    return f"weekly {row.series.osi}" if isinstance(row, WeeklyRow) else f"{row.quarter} {row.class_name}"
