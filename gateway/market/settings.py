"""The `[classes.NAME]` tables, the built-in classes, and how their layers add up."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any, Final

from msgspec import Meta, Struct

from gateway.market.class_settings import Allocation, Settlement
from gateway.market.class_settings import ClassSettings as ClassSettings
from gateway.market.features import FEATURES
from gateway.market.names import check_class_name, check_root
from gateway.model.prices import CENT, DECIMALS, parse_price
from gateway.model.trading_session import TradingSession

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
_BUILT_IN: Final = {
    "SPX": ClassConfig(
        increment_below_3=Decimal("0.05"),
        increment_from_3=Decimal("0.10"),
        net_increment=Decimal("0.05"),
        settlement=Settlement.AM,
        roots={"SPX": RootConfig(), "SPXW": RootConfig(settlement=Settlement.PM)},
    ),
    "VIX": ClassConfig(settlement=Settlement.AM, roots={"VIX": RootConfig(), "VIXW": RootConfig()}),
    "XSP": ClassConfig(
        increment_from_3=Decimal("0.01"), settlement=Settlement.PM, roots={"XSP": RootConfig()}
    ),
}


def resolve_settings(
    class_name: str, config: ClassConfig | None, root: str, session: TradingSession
) -> ClassSettings:
    """Later layers win: built-in, then configured; in each the class, then the root; then their session."""
    values: dict[str, Any] = {}
    for source in (_BUILT_IN.get(class_name, _PENNY_CLASS), config or _PENNY_CLASS):
        for table in (source, source.roots.get(root, _PENNY_CLASS)):
            values |= table.values()
            values |= (getattr(table, session) or _PENNY_CLASS).values()
    return ClassSettings(**values)


def claimed_roots(classes: Mapping[str, ClassConfig]) -> dict[str, str]:
    """The class of each root that has a table. Raises ValueError for what no single table can show."""
    owners: dict[str, str] = {}
    for name, config in (*_BUILT_IN.items(), *classes.items()):
        check_class_name(name)
        for root in config.roots:
            if owners.setdefault(root, name) != name:
                raise ValueError(f"`classes.{name}.roots.{root}`: that root belongs to {owners[root]}")
    for name in classes:
        if owners.get(name, name) != name:
            raise ValueError(f"`classes.{name}` is a root: write [classes.{owners[name]}.roots.{name}]")
    return owners


def known_settlements(class_name: str, config: ClassConfig | None) -> dict[str, Settlement]:
    """How the class's own root settles, and each root that has a table."""
    roots = {*_BUILT_IN.get(class_name, _PENNY_CLASS).roots, *(config or _PENNY_CLASS).roots, class_name}
    return {
        root: resolve_settings(class_name, config, root, TradingSession.RTH).settlement
        for root in sorted(roots)
    }
