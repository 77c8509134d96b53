"""What the reports store. Rows are positional: add fields at the end, with defaults."""

from msgspec import Struct

from gateway.model.choices import TradingSession
from gateway.model.fill import Liquidity
from gateway.model.terms import Terms


class ExecutionRow(Struct, array_like=True, gc=False):
    """One order's side of a trade, keyed by the ExecID that reported it."""

    trade_id: int
    time_ns: int
    trade_date: int
    session: TradingSession
    class_name: str
    order_id: int
    client: str
    cl_ord_id: str
    terms: Terms
    quantity: int
    price: int
    leg_prices: tuple[int, ...]
    liquidity: Liquidity


class OpenSpan(Struct, array_like=True, gc=False):
    session: TradingSession
    start_ns: int
    end_ns: int  # NEVER while it lasts


class ClassDay(Struct, array_like=True):
    """When a class was open on a trade date, and each market maker's series-time quoted up to `as_of_ns`."""

    trade_date: int
    class_name: str
    as_of_ns: int
    spans: list[OpenSpan]
    quoted_ns: dict[str, dict[TradingSession, int]]
