"""The price that an order faces: a book's own quote, or the synthetic quote of a spread's legs."""

from typing import Final

from gateway.model.series import Series
from gateway.model.strategy import Strategy


class Quotes:
    """Displayed prices. This base has none; the embedded book and the reference quotes override `facing`."""

    __slots__ = ()

    def facing(self, instrument: Series | Strategy, is_buy: bool) -> int | None:
        """The best offer for a buyer, or the best bid for a seller."""
        return None

    def synthetic(self, strategy: Strategy, is_buy: bool) -> int | None:
        """The net price of trading each leg at its own quote. None unless every leg has one."""
        net_price, ratios = 0, strategy.ratios
        for index, series in enumerate(strategy.series):
            ratio = ratios[index]
            price = self.facing(series, is_buy == (ratio > 0))
            if price is None:
                return None
            net_price += ratio * price
        return net_price

    def facing_spread(self, strategy: Strategy, is_buy: bool) -> int | None:
        """The better of the strategy's own quote and its synthetic one."""
        own, synthetic = self.facing(strategy, is_buy), self.synthetic(strategy, is_buy)
        if own is None or synthetic is None:
            return synthetic if own is None else own
        return min(own, synthetic) if is_buy else max(own, synthetic)


NO_QUOTES: Final = Quotes()
