"""The interval between the strikes of weekly series (Rule 4.5(d), as amended by SR-CBOE-2022-040)."""

from bisect import bisect_left, bisect_right
from decimal import Decimal
from math import ceil
from typing import Final, NamedTuple

from gateway.market.classes.class_config import to_money
from gateway.model.prices import CENT, DOLLAR, format_price, format_strike

NEAR_DAYS: Final = 21  # a series that expires within these keeps the base interval
MAX_DAILY_CONTRACTS: Final = 1_000_000_000

_VOLUME_TOPS: Final = (1_000, 5_000)  # each belongs to the band below it
_SHARE_PRICE_FLOORS: Final = (25 * DOLLAR, 75 * DOLLAR, 150 * DOLLAR, 500 * DOLLAR)
# A row for each band of daily volume, and a column for each band of share price.
_TABLE_CENTS: Final = (
    (250, 500, 500, 500, 1000),
    (100, 100, 100, 500, 1000),
    (50, 100, 100, 500, 500),
)


class Figures(NamedTuple):
    """A class's closing share price and average daily volume in a quarter."""

    share_price: int
    daily_contracts: int


def read_figures(share_price: Decimal, adv: Decimal) -> Figures:
    """Raises ValueError. Rounding the volume up leaves it in its band."""
    if not adv.is_finite() or not 0 <= adv <= MAX_DAILY_CONTRACTS:
        raise ValueError(f"`adv` must be from 0 to {MAX_DAILY_CONTRACTS:,} contracts, not {adv}")
    price = to_money("share_price", share_price)
    if price == 0:
        raise ValueError("`share_price` must be above zero")
    return Figures(price, ceil(adv))


def table_applies(days_to_expiry: int, is_stock: bool) -> bool:
    return is_stock and days_to_expiry > NEAR_DAYS


def strike_interval(strike: int, dollar_strikes: bool, figures: Figures | None) -> int:
    """`figures` is None where the table does not apply."""
    base = _base_interval(strike, dollar_strikes)
    return base if figures is None else max(base, table_interval(figures))


def table_interval(figures: Figures) -> int:
    row = _TABLE_CENTS[bisect_left(_VOLUME_TOPS, figures.daily_contracts)]
    return row[bisect_right(_SHARE_PRICE_FLOORS, figures.share_price)] * CENT


def off_interval(strike: int, interval: int) -> str | None:
    """Why the strike may not be listed, if it may not."""
    if strike % interval == 0:
        return None
    return f"{format_strike(strike)} is not a multiple of its interval, {format_price(interval)}"


def _base_interval(strike: int, dollar_strikes: bool) -> int:
    if strike > 150 * DOLLAR:
        return 250 * CENT
    return DOLLAR if strike >= 100 * DOLLAR and not dollar_strikes else 50 * CENT
