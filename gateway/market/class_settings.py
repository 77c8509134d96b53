"""What an exchange decides per class, resolved for one root in one trading session.

To add a setting, give it a line with its default here and a line in `settings.SettingsTable`.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Final

from gateway.model.prices import CENT, DOLLAR

_INCREMENT_BREAK: Final = 3 * DOLLAR


class Allocation(StrEnum):
    PRICE_TIME = "price_time"
    PRO_RATA = "pro_rata"


class Settlement(StrEnum):
    """Decides when an expiring series stops trading."""

    AM = "am"
    PM = "pm"
    PHYSICAL = "physical"


@dataclass(frozen=True)
class ClassSettings:
    """The defaults are those of a penny equity class."""

    allocation: Allocation = Allocation.PRICE_TIME
    customer_priority: bool = False
    lead_market_maker: str = ""  # the EFID with an entitlement, in RTH alone
    auction_ms: int = 100
    zero_price_check: bool = True
    buy_strategy_buffer: int = 0
    debit_credit_buffer: int = 10 * CENT
    max_value_percent: int = 1  # of the gap between strikes, within the next two
    max_value_buffer_min: int = 3 * CENT
    max_value_buffer_max: int = 50 * CENT
    increment_below_3: int = CENT
    increment_from_3: int = 5 * CENT
    net_increment: int = CENT
    box_increment: int = CENT
    disabled: frozenset[str] = frozenset()
    settlement: Settlement = Settlement.PHYSICAL
    etf: bool = False  # or an ETN
    dollar_strikes: bool = False

    def tick(self, price: int) -> int:
        return self.increment_below_3 if price < _INCREMENT_BREAK else self.increment_from_3
