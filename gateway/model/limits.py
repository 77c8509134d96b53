"""A client's risk limits, each under the code of the refusal that it brings. Zero turns one off."""

from enum import StrEnum
from typing import Annotated

from msgspec import Meta, Struct

Count = Annotated[int, Meta(ge=0, le=10**9)]
Dollars = Annotated[int, Meta(ge=0, le=10**13)]
Switch = bool | Annotated[int, Meta(ge=0, le=1)]


class Per(StrEnum):
    CLASS = "class"
    EFID = "efid"


class ActivityLimit(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    per: Per
    window_ms: Annotated[int, Meta(ge=1, le=86_400_000)]
    contracts: Count = 0
    notional: Dollars = 0
    executions: Count = 0


class RiskLimits(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    efid_not_allowed: Switch = True
    restricted_class: tuple[str, ...] = ()
    rate_limit: Count = 5_000
    max_order_size: Count = 25_000
    max_open_orders: Count = 200_000
    max_notional: Dollars = 0
    credit_limit: Dollars = 0
    put_price: Switch = True
    fat_finger: Switch = True
    activity_limit: tuple[ActivityLimit, ...] = ()

    def __post_init__(self) -> None:
        for name in self.restricted_class:
            if not name or name != name.strip().upper():  # it would silently match nothing
                raise ValueError(f"`restricted_class` has {name[:40]!r}: write a class in capitals, like SPX")
