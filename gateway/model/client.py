"""A firm's connection as the rules see it: its settings and its live orders."""

from enum import StrEnum
from typing import Annotated

from msgspec import Meta

from gateway.model.limits import RiskLimits
from gateway.model.order import Order
from gateway.model.series import Series
from gateway.model.terms import Side, Terms

# Names go into FIX fields, URL paths and metric labels as they are.
Name = Annotated[str, Meta(pattern=r"^[A-Za-z0-9_][A-Za-z0-9_.-]{0,31}\Z")]
NAME_RULE = "a name of 1 to 32 letters, digits, dots, hyphens and underscores"

QuoteSlot = tuple[str, Series | None, Side]


def quote_slot(terms: Terms) -> QuoteSlot:
    """A bid or offer replaces the last one in its slot."""
    return (terms.efid, terms.series, terms.side)


class CancelOnDisconnect(StrEnum):
    ALL = "all"
    DAY = "day"
    NONE = "none"


class ClientSettings(RiskLimits, frozen=True, kw_only=True, forbid_unknown_fields=True):
    efids: tuple[Name, ...] = ()
    cancel_on_disconnect: CancelOnDisconnect = CancelOnDisconnect.ALL
    extended_hours_disclosed: bool = True
    auction_notices: bool = False
    status_messages: bool = True
    restate_carried_orders: bool = False
    appointments: tuple[Name, ...] = ()  # the classes in which it must quote


class Client:
    __slots__ = ("default_efid", "efids", "finished", "name", "orders", "quotes", "settings")

    def __init__(self, name: str, settings: ClientSettings) -> None:
        self.name = name
        self.configure(settings)
        self.orders: dict[str, Order] = {}  # live, by ClOrdID; a pending replace's ClOrdID too
        self.finished: dict[str, Order] = {}  # the latest few
        # Oldest first. A slot has more than one only until the book has answered for the newest.
        self.quotes: dict[QuoteSlot, list[Order]] = {}

    def configure(self, settings: ClientSettings) -> None:
        self.settings = settings
        self.efids = settings.efids or (self.name,)
        self.default_efid = self.efids[0]

    def may_use(self, efid: str) -> bool:
        return efid in self.efids or not self.settings.efid_not_allowed

    def answers_for(self, efid: str) -> bool:
        """An EFID that a reload took away may still have live orders."""
        return self.may_use(efid) or any(order.terms.efid == efid for order in self.orders.values())

    def live_orders(self) -> list[Order]:
        """Oldest first, which a restart does not change."""
        return sorted(set(self.orders.values()), key=lambda order: order.id)
