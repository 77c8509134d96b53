"""The class that a request to cancel many orders names."""

from gateway.market.market import Market
from gateway.model import reasons
from gateway.model.client import Client
from gateway.model.reasons import Refusal
from gateway.rules.wording import quoted


def class_named(market: Market, client: Client, symbol: str) -> str | Refusal:
    """`symbol` is the class, or any of its roots."""
    if market.catalog.has_root(symbol):
        return market.class_name(symbol)
    if market.roots_of(symbol):
        return symbol
    for order in client.orders.values():  # a reload may have unlisted what it still has orders in
        series = [order.terms.series, *[leg.series for leg in order.terms.legs or ()]]
        if symbol == order.class_name or symbol in [each.root for each in series if each is not None]:
            return order.class_name
    return Refusal(reasons.UNKNOWN_SERIES, f"no class or root is named {quoted(symbol)}")
