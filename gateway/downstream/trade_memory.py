"""The venues' latest trade reports, to know a repeat and to find what a bust or correction refers to."""

from collections import OrderedDict
from typing import Final

from gateway.downstream.rows import TradeRow

TRADES_KEPT: Final = 100_000


class TradeMemory:
    def __init__(self, kept: int = TRADES_KEPT) -> None:
        self._kept = kept
        self._rows: OrderedDict[str, TradeRow] = OrderedDict()
        self._unsaved: dict[str, TradeRow | None] = {}

    def get(self, key: str) -> TradeRow | None:
        return self._rows.get(key)

    def put(self, key: str, row: TradeRow) -> None:
        self._rows[key] = self._unsaved[key] = row
        self._rows.move_to_end(key)
        if len(self._rows) > self._kept:
            self._unsaved[self._rows.popitem(last=False)[0]] = None

    def take_rows(self) -> dict[str, TradeRow | None]:
        rows, self._unsaved = self._unsaved, {}
        return rows

    def restore(self, rows: dict[str, TradeRow]) -> None:
        self._rows = OrderedDict(sorted(rows.items(), key=lambda item: item[1].exec_id))
