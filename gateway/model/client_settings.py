"""What the configuration says of a client."""

from enum import StrEnum
from typing import Annotated, Literal

from msgspec import Meta

from gateway.model.choices import Capacity
from gateway.model.limits import RiskLimits

# Names go into FIX fields, URL paths and metric labels as they are.
Name = Annotated[str, Meta(pattern=r"^[A-Za-z0-9_][A-Za-z0-9_.-]{0,31}\Z")]
NAME_RULE = "a name of 1 to 32 letters, digits, dots, hyphens and underscores"


class CancelOnDisconnect(StrEnum):
    ALL = "all"
    DAY = "day"
    NONE = "none"


class DialectName(StrEnum):
    CURBGATE = "curbgate"
    CBOE = "cboe"
    STANDARD = "standard"


class ClientSettings(RiskLimits, frozen=True, kw_only=True, forbid_unknown_fields=True):
    dialect: DialectName = DialectName.CURBGATE
    default_capacity: Capacity | None = None
    default_open_close: Literal["O", "C"] | None = None
    unknown_tags: Literal["reject", "ignore"] = "reject"
    efids: tuple[Name, ...] = ()
    cancel_on_disconnect: CancelOnDisconnect = CancelOnDisconnect.ALL
    extended_hours_disclosed: bool = True
    auction_notices: bool = False
    status_messages: bool = True
    restate_carried_orders: bool = False
    appointments: tuple[Name, ...] = ()  # the classes in which it must quote


def check_version(dialect: DialectName, fix_version: str) -> None:
    if dialect == DialectName.CBOE and fix_version != "4.2":
        raise ValueError(f"the cboe dialect is FIX 4.2 only, not {fix_version}")
