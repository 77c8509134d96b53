"""Each series' latest RTH price of the trade date, which elects stops."""

from typing import Final

from gateway.book.protocol import BookEvents
from gateway.model.series import Series

_PREFIX: Final = "last_sale "


class LastSales:
    """Kept apart from the books, since a sale outlives the orders that made it."""

    __slots__ = ("_events", "_prices", "_trade_date")

    def __init__(self, events: BookEvents) -> None:
        self._events = events
        self._prices: dict[Series, int] = {}
        self._trade_date = 0

    def price(self, series: Series, trade_date: int) -> int | None:
        return self._prices.get(series) if trade_date == self._trade_date else None

    def record(self, series: Series, price: int, trade_date: int) -> None:
        if trade_date != self._trade_date:
            for stale in sorted(self._prices):
                self._events.remember(self._key(stale), None)
            self._prices.clear()
            self._trade_date = trade_date
        if self._prices.get(series) != price:
            self._prices[series] = price
            self._events.remember(self._key(series), price)

    def restore(self, remembered: dict[str, int]) -> None:
        for key, price in remembered.items():
            if key.startswith(_PREFIX):
                trade_date, expiry, right, strike, root = key.removeprefix(_PREFIX).split(" ", 4)
                self._trade_date = int(trade_date)
                self._prices[Series(root, int(expiry), right == "C", int(strike))] = price

    def _key(self, series: Series) -> str:
        right = "C" if series.is_call else "P"
        return f"{_PREFIX}{self._trade_date} {series.expiry} {right} {series.strike} {series.root}"
