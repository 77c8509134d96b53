"""What a downstream book needs of the gateway, beyond the events that every book has."""

from typing import Protocol

from gateway.downstream.rows import TradeRow
from gateway.model.order import Order


class Listener(Protocol):
    """`fields` are the venue's, from which the particulars to relay are taken."""

    def order(self, order_id: int) -> Order | None: ...

    def time_text(self) -> str: ...

    def is_whole_firm(self, order: Order) -> bool:
        """Whether the order's EFID is its client's only one, and no other client's."""

    def filled(
        self,
        order: Order,
        quantity: int,
        price: int,
        leg: int | None,
        package_exec_id: int,
        fields: dict[int, str],
    ) -> TradeRow:
        """Report a fill, which the order already counts, or one leg of it. Returns what to remember of it."""

    def amended(
        self, order: Order, fill_row: TradeRow, quantity: int, price: int, fields: dict[int, str]
    ) -> int:
        """Report that the fill is now of this size and price; no size is a bust. Returns our ExecID."""

    def restated(self, order: Order, fields: dict[int, str]) -> None: ...

    def on_anomaly(self, book: str, kind: str, cl_ord_id: str, detail: str) -> None:
        """The venue said something that an operator should look into."""
