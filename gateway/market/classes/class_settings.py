"""What an exchange decides per class, resolved for one root in one trading session.

To add a setting, give it a line with its default in `ClassSettings`, and a line in
`class_config.SettingsTable`.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Final

from gateway.model.prices import CENT, DOLLAR
from gateway.model.terms import Instructions, OrderType, TimeInForce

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
    max_value_percent: int = 1  # of the gap between strikes, kept within the two limits below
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


# Features: what an order can ask for, by the names that a class's `disabled` setting uses.


_ORDER_TYPES: Final = {each: each.value for each in OrderType}
_TIMES_IN_FORCE: Final = {each: each.name.lower() for each in TimeInForce}
# By field of `Instructions`. The other fields are details of these.
INSTRUCTION_NAMES: Final = {
    "all_or_none": "all_or_none",
    "minimum_quantity": "minimum_quantity",
    "max_floor": "reserve",
    "post_only": "post_only",
    "price_adjust": "price_adjust",
    "prevention": "trade_prevention",
    "attributable": "attributable",
    "compression": "compression",
    "direct_to_par": "direct_to_par",
    "delta_adjusted": "delta_adjusted",
    "index_combo": "index_combo",
    "coa": "coa",
    "auction_id": "auction_response",
    "cross_id": "cross",
    "quote_id": "bulk_message",
    "complex_only": "complex_only",
}
FEATURES: Final = frozenset([*_ORDER_TYPES.values(), *_TIMES_IN_FORCE.values(), *INSTRUCTION_NAMES.values()])


def features_of(
    order_type: OrderType, time_in_force: TimeInForce, instructions: Instructions | None
) -> list[str]:
    """The order's type, its time in force, and every instruction that is set."""
    features = [_ORDER_TYPES[order_type], _TIMES_IN_FORCE[time_in_force]]
    if instructions is not None:
        features += [name for field, name in INSTRUCTION_NAMES.items() if getattr(instructions, field)]
    return features
