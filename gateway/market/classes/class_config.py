"""The `[classes.NAME]` tables, the built-in classes, and how their layers add up."""

from collections.abc import Mapping
from decimal import Decimal
from string import digits
from typing import Annotated, Any, Final

from msgspec import Meta, Struct
from msgspec.structs import replace

from gateway.market.calendar.hours import PM_ROOTS
from gateway.market.classes.class_settings import FEATURES, Allocation, ClassSettings, Settlement
from gateway.market.names import check_root
from gateway.model.choices import TradingSession
from gateway.model.prices import CENT, DECIMALS, parse_price

_MAX_DOLLARS: Final = 1_000_000
_NESTED_TABLES: Final = frozenset({*TradingSession, "roots"})


class SettingsTable(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """One layer of `ClassSettings`. None leaves a setting to the layer below; a Decimal is dollars."""

    allocation: Allocation | None = None
    customer_priority: bool | None = None
    lead_market_maker: str | None = None
    auction_ms: Annotated[int, Meta(ge=1, le=3000)] | None = None
    zero_price_check: bool | None = None
    buy_strategy_buffer: Decimal | None = None
    debit_credit_buffer: Decimal | None = None
    max_value_percent: Annotated[int, Meta(ge=0, le=100)] | None = None
    max_value_buffer_min: Decimal | None = None
    max_value_buffer_max: Decimal | None = None
    increment_below_3: Decimal | None = None
    increment_from_3: Decimal | None = None
    net_increment: Decimal | None = None
    box_increment: Decimal | None = None
    disabled: frozenset[str] | None = None

    def __post_init__(self) -> None:
        for key, value in self.values().items():
            if "increment" in key and (value == 0 or value % CENT):
                raise ValueError(f"`{key}` must be whole cents above zero, not {getattr(self, key)}")
        if unknown := sorted((self.disabled or frozenset()) - FEATURES):
            raise ValueError(f"`disabled` has {unknown[0]!r}; it takes {', '.join(sorted(FEATURES))}")

    def values(self) -> dict[str, Any]:
        """What this layer sets, as `ClassSettings` holds it."""
        return {
            key: to_money(key, value) if isinstance(value, Decimal) else value
            for key in self.__struct_fields__
            if key not in _NESTED_TABLES and (value := getattr(self, key)) is not None
        }


def to_money(key: str, dollars: Decimal) -> int:
    if not dollars.is_finite() or not 0 <= dollars <= _MAX_DOLLARS:
        raise ValueError(f"`{key}` must be from 0 to {_MAX_DOLLARS:,} dollars, not {dollars}")
    rounded = round(dollars, DECIMALS)
    if rounded != dollars:
        raise ValueError(f"`{key}` has more than {DECIMALS} decimals: {dollars}")
    return parse_price(str(rounded))


class RootConfig(SettingsTable, frozen=True, kw_only=True):
    # These three are here because they cannot differ by session.
    settlement: Settlement | None = None
    etf: bool | None = None
    dollar_strikes: bool | None = None
    gth: SettingsTable | None = None
    rth: SettingsTable | None = None
    curb: SettingsTable | None = None


class ClassConfig(RootConfig, frozen=True, kw_only=True):
    roots: dict[str, RootConfig] = {}

    def __post_init__(self) -> None:
        super().__post_init__()
        for root in self.roots:
            check_root(root)


_PENNY_CLASS: Final = ClassConfig()
_ALL_PENNIES: Final = Decimal("0.01")


def _index(am_root: str, pm_root: str, net_increment: Decimal | None = None) -> ClassConfig:
    return ClassConfig(
        increment_below_3=Decimal("0.05"),
        increment_from_3=Decimal("0.10"),
        net_increment=net_increment,
        settlement=Settlement.AM,
        roots={am_root: RootConfig(), pm_root: RootConfig(settlement=Settlement.PM)},
    )


BUILT_IN: Final = {
    "SPX": _index("SPX", "SPXW", net_increment=Decimal("0.05")),
    "VIX": ClassConfig(
        settlement=Settlement.AM,
        roots={"VIX": RootConfig(), "VIXW": RootConfig(increment_from_3=_ALL_PENNIES)},
    ),
    "XSP": ClassConfig(increment_from_3=_ALL_PENNIES, settlement=Settlement.PM, roots={"XSP": RootConfig()}),
    **{name: _index(name, root) for root, name in PM_ROOTS.items()},
    **dict.fromkeys(("SPY", "QQQ", "IWM"), ClassConfig(increment_from_3=_ALL_PENNIES, etf=True)),
}


def resolve_settings(
    class_name: str, classes: Mapping[str, ClassConfig], root: str, session: TradingSession
) -> ClassSettings:
    """Merge the layers, of which later ones win.

    The built-in layers come before the configured ones. Within each, the order is the class, the class's
    session table, the root, and the root's session table.
    """
    built_in = BUILT_IN.get(PM_ROOTS.get(class_name, class_name), _PENNY_CLASS)
    values = _values(built_in, root, session)
    config = classes.get(class_name, _PENNY_CLASS)
    stem = root.rstrip(digits)
    for pm_root, owner in PM_ROOTS.items():
        if owner != class_name or root in config.roots:
            continue
        own = classes.get(pm_root)
        if own is not None and (stem == pm_root or root in own.roots):
            config = own  # [classes.RUTW] is written as if for a class, so it takes nothing from RUT's table
        elif stem == pm_root:
            config = replace(config, settlement=None)  # the class's `settlement` is for its monthly root
    return ClassSettings(**values | _values(config, root, session))


def _values(source: ClassConfig, root: str, session: TradingSession) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for table in (source, source.roots.get(root, _PENNY_CLASS)):
        values |= table.values()
        values |= (getattr(table, session) or _PENNY_CLASS).values()
    return values


def roots_with_tables(class_name: str, classes: Mapping[str, ClassConfig]) -> set[str]:
    """The roots with a built-in or a configured table, and the root that has the class's name."""
    return {
        *BUILT_IN.get(class_name, _PENNY_CLASS).roots,
        *classes.get(class_name, _PENNY_CLASS).roots,
        class_name,
    }
