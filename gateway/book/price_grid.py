"""The prices at which a book may open."""

from gateway.book.leg_prices import LegPricer
from gateway.market.settings import ClassSettings


class PriceGrid:
    """A class's ticks; for a spread, its net increments where the legs can be priced."""

    __slots__ = ("_pricer", "_settings")

    def __init__(self, settings: ClassSettings, pricer: LegPricer | None) -> None:
        self._settings = settings
        self._pricer = pricer

    def allows(self, price: int) -> bool:
        """Whether a trade can print here. The tick is not asked: an order's own limit is always a price."""
        return self._pricer is None or self._pricer.split(price) is not None

    def within_quote(self, limit: int, is_buy: bool) -> int:
        """A spread's limit, drawn back to the synthetic quote if it is through it."""
        pricer = self._pricer
        if pricer is None:
            return limit
        return min(limit, pricer.highest) if is_buy else max(limit, pricer.lowest)

    def lowest(self, low: int, high: int) -> int | None:
        """The lowest price of the grid from `low` to `high`."""
        low, high = self._clip(low, high)
        price = low + -low % self._tick(low)
        while price <= high and not self._gave_up():
            if self.allows(price):
                return price
            price += self._tick(price)
        return None

    def highest(self, low: int, high: int) -> int | None:
        low, high = self._clip(low, high)
        price = high - high % self._tick(high)
        while price >= low and not self._gave_up():
            if self.allows(price):
                return price
            price -= self._tick(price)
        return None

    def _tick(self, price: int) -> int:
        return self._settings.tick(price) if self._pricer is None else self._settings.net_increment

    def _clip(self, low: int, high: int) -> tuple[int, int]:
        pricer = self._pricer
        return (low, high) if pricer is None else (max(low, pricer.lowest), min(high, pricer.highest))

    def _gave_up(self) -> bool:
        return self._pricer is not None and self._pricer.gave_up
