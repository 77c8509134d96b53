"""The venues' trade reports, to know a repeat and to find what a bust or correction refers to.

Each is remembered for as long as its order is. A key starts with the OrderID.
"""

import re
from collections.abc import Container
from typing import Final

from gateway.downstream.rows import TradeRow

_ORDER_ID: Final = re.compile(r"[0-9]+")


class TradeMemory:
    def __init__(self) -> None:
        self._rows: dict[str, TradeRow] = {}
        self._keys: dict[int, list[str]] = {}  # by OrderID
        self._unsaved: dict[str, TradeRow | None] = {}

    def get(self, key: str) -> TradeRow | None:
        return self._rows.get(key)

    def put(self, key: str, row: TradeRow) -> None:
        if key not in self._rows:
            self._keys.setdefault(_order_id(key), []).append(key)
        self._rows[key] = self._unsaved[key] = row

    def forget(self, order_ids: list[int]) -> None:
        for order_id in order_ids:
            for key in self._keys.pop(order_id, ()):
                del self._rows[key]
                self._unsaved[key] = None

    def has_any(self, order_id: int) -> bool:
        return order_id in self._keys

    def take_rows(self) -> dict[str, TradeRow | None]:
        rows, self._unsaved = self._unsaved, {}
        return rows

    def restore(self, rows: dict[str, TradeRow], known_orders: Container[int]) -> None:
        for key, row in rows.items():
            self.put(key, row)
        self._unsaved = {}
        self.forget([order_id for order_id in self._keys if order_id not in known_orders])


def _order_id(key: str) -> int:
    match = _ORDER_ID.match(key)
    assert match is not None
    return int(match[0])
