"""A bar on new orders and replaces. Journals store these names and values."""

from enum import StrEnum

from msgspec import Struct

from gateway.model.order import Order


class Origin(StrEnum):
    OPERATOR = "operator"  # a kill switch
    ACTIVITY = "activity"
    CLIENT = "client"


class Scope(Struct, frozen=True, order=True, array_like=True, gc=False):
    """An empty part stands for any."""

    client: str = ""
    efid: str = ""
    class_name: str = ""

    def covers(self, order: Order) -> bool:
        return self.contains(Scope(order.client, order.terms.efid, order.class_name))

    def contains(self, other: "Scope") -> bool:
        return (
            self.client in ("", other.client)
            and self.efid in ("", other.efid)
            and self.class_name in ("", other.class_name)
        )

    def __str__(self) -> str:
        parts = {"client": self.client, "EFID": self.efid, "class": self.class_name}
        return ", ".join(f"{part} {ascii(name)[1:-1]}" for part, name in parts.items() if name)


class Lockout(Struct, frozen=True, array_like=True, tag="lockout", gc=False):
    scope: Scope
    origin: Origin
    since_ns: int
    cause: str
