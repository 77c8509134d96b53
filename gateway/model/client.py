"""A firm's connection as the rules see it: its settings and its live orders."""

from enum import StrEnum

from msgspec import Struct

from gateway.model.order import Order


class CancelOnDisconnect(StrEnum):
    ALL = "all"
    DAY = "day"
    NONE = "none"


class ClientSettings(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    efids: tuple[str, ...] = ()
    cancel_on_disconnect: CancelOnDisconnect = CancelOnDisconnect.ALL
    extended_hours_disclosed: bool = True


class Client:
    __slots__ = ("default_efid", "name", "orders", "settings")

    def __init__(self, name: str, settings: ClientSettings) -> None:
        self.name = name
        self.settings = settings
        self.default_efid = settings.efids[0] if settings.efids else name
        self.orders: dict[str, Order] = {}  # live, by ClOrdID; a pending replace's ClOrdID too
