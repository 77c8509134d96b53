"""Looks up what a request names: a series by its Cboe symbol, a complex instrument, a class, a trade date."""

from gateway.market.market import Market
from gateway.model import reasons
from gateway.model.choices import Eligibility
from gateway.model.client import Client
from gateway.model.reasons import Refusal
from gateway.model.series import Series
from gateway.model.strategy import Leg
from gateway.rules.wording import quoted


class MarketDirectory:
    """Implements the decoder's `Directory`."""

    def __init__(self, market: Market, legs_by_id: dict[str, tuple[Leg, ...]]) -> None:
        self._market = market
        self._legs_by_id = legs_by_id

    def series_of_symbol(self, symbol: str) -> Series | None:
        return self._market.catalog.series_of_symbol(symbol)

    def legs_of(self, instrument_id: str) -> tuple[Leg, ...] | None:
        return self._legs_by_id.get(instrument_id)

    def last_session_end_ns(self, root: str, eligibility: Eligibility, trade_date: int) -> int | None:
        return self._market.last_session_end_ns(self._market.class_name(root), eligibility, trade_date)

    def class_named(self, client: Client, symbol: str) -> str | Refusal:
        """`symbol` is the class, or any of its roots."""
        market = self._market
        if market.catalog.has_root(symbol):
            return market.class_name(symbol)
        if market.roots_of(symbol):
            return symbol
        for order in client.orders.values():  # a reload may have unlisted a class that still has orders
            series = [order.terms.series, *[leg.series for leg in order.terms.legs or ()]]
            if symbol == order.class_name or symbol in [each.root for each in series if each is not None]:
                return order.class_name
        return Refusal(reasons.UNKNOWN_SERIES, f"no class or root is named {quoted(symbol)}")
