"""One order's side of a trade."""

from enum import StrEnum

from gateway.model.choices import TradingSession
from gateway.model.terms import Terms


class Liquidity(StrEnum):
    ADDED = "A"
    REMOVED = "R"
    AUCTION = "C"
    ROUTED = "X"  # by a downstream venue, to another
    UNSTATED = "unstated"  # by a downstream venue


class Fill:
    """Prices are for the strategy as the client sent it; `leg_prices` is in the order of its legs."""

    __slots__ = (
        "contras",
        "exposed",
        "leg_prices",
        "liquidity",
        "price",
        "quantity",
        "session",
        "trade_date",
        "trade_id",
    )

    def __init__(
        self,
        quantity: int,
        price: int,
        liquidity: Liquidity,
        session: TradingSession,
        trade_date: int,
        leg_prices: tuple[int, ...] = (),
        trade_id: int = 0,
    ) -> None:
        self.quantity = quantity
        self.price = price
        self.liquidity = liquidity
        self.session = session
        self.trade_date = trade_date
        self.leg_prices = leg_prices
        self.trade_id = trade_id  # shared by the fills of one trade
        self.contras: tuple[Terms, ...] = ()  # the other side; for a spread that legged in, each leg's first
        self.exposed: Terms | None = None  # the auctioned order, if a COA or an AIM made the trade
