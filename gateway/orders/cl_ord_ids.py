"""The trade date's past ClOrdIDs, and how the orders that have left memory ended.

A resent request must never be taken twice, and a status request may use any ClOrdID that its order had. A day
can have millions, so each is a 24-byte record and not an object. A record is a key and two numbers: either a
ClOrdID's digest with its OrderID, or an OrderID with the order's last status and totals. Only those two rare
requests look them up, so a linear search through one of 256 buckets is quick enough.
"""

from collections.abc import Callable
from hashlib import blake2b
from struct import Struct
from typing import Final

from gateway.model.choices import is_standing
from gateway.model.dirty_rows import DirtyRows
from gateway.model.lifecycle import Ended, Status
from gateway.model.order import Order
from gateway.orders.rows import ClOrdIdRow

_RECORD: Final = Struct("<8sqq")
_KEY_BYTES: Final = 8
_STATUSES: Final = (Status.FILLED, Status.CANCELLED, Status.REJECTED)
_CARRIED: Final = -(2**63)  # marks the ClOrdID of a GTC or GTD order; no total is so low
_ROWS_PER_PAGE: Final = 64


class ClOrdIdHistory:
    def __init__(self) -> None:
        self.trade_date = 0
        self._buckets = [bytearray() for _ in range(256)]
        self._carried = bytearray()
        # Each batch's records are a row, and every so many rows are rewritten as one.
        self._fresh = bytearray()
        self._page = bytearray()
        self._page_keys: list[int] = []
        self._full_keys: list[int] = []
        self._next_key = 0
        self.dirty: DirtyRows[int, ClOrdIdRow] = DirtyRows()

    def retire(self, order: Order, cl_ord_id: str) -> None:
        """Remember a ClOrdID that the order had before a replace, or that cancelled it."""
        mark = _CARRIED if order.is_live and is_standing(order.terms.time_in_force) else 0
        self._add(_RECORD.pack(_digest(order.client, cl_ord_id), order.id, mark))

    def forget(self, order: Order) -> None:
        """Keep this much of a finished order that is leaving memory."""
        if order.entered_on == self.trade_date or is_standing(order.terms.time_in_force):
            self.retire(order, order.cl_ord_id)
            state = order.filled * len(_STATUSES) + _STATUSES.index(order.status)
            self._add(_RECORD.pack(order.id.to_bytes(_KEY_BYTES, "little"), state, order.filled_value))

    def order_id(self, client: str, cl_ord_id: str) -> int:
        """The OrderID of the latest order to have had the ClOrdID, or zero."""
        found = self._find(_digest(client, cl_ord_id))
        return 0 if found is None else found[0]

    def ended(self, order_id: int) -> Ended | None:
        found = self._find(order_id.to_bytes(_KEY_BYTES, "little"))
        if found is None:
            return None
        filled, status = divmod(found[0], len(_STATUSES))
        return Ended(order_id, _STATUSES[status], filled, found[1])

    def start_day(self, trade_date: int, is_live: Callable[[int], bool]) -> None:
        """Only the ClOrdIDs of orders that are still live are carried over."""
        carried = [record for record in _RECORD.iter_unpack(self._carried) if is_live(record[1])]
        self.trade_date = trade_date
        for key in self._full_keys + self._page_keys:
            self.dirty.delete(key)
        self._full_keys, self._page_keys = [], []
        for records in (*self._buckets, self._carried, self._fresh, self._page):
            records.clear()
        for record in carried:
            self._add(_RECORD.pack(*record))

    def flush(self) -> None:
        """Before a commit: make a row of the batch's records."""
        if not self._fresh:
            return
        key = self._next_key
        self._next_key += 1
        self._page += self._fresh
        if len(self._page_keys) < _ROWS_PER_PAGE:
            self.dirty.put(key, ClOrdIdRow(self.trade_date, bytes(self._fresh)))
            self._page_keys.append(key)
        else:
            for page_key in self._page_keys:
                self.dirty.delete(page_key)
            self.dirty.put(key, ClOrdIdRow(self.trade_date, bytes(self._page)))
            self._full_keys.append(key)
            self._page_keys.clear()
            self._page.clear()
        self._fresh.clear()

    def restore(self, rows: dict[int, ClOrdIdRow]) -> None:
        for key in sorted(rows):
            self.trade_date, records = rows[key].trade_date, rows[key].records
            for start in range(0, len(records), _RECORD.size):
                self._add(records[start : start + _RECORD.size])
            self._full_keys.append(key)
            self._next_key = key + 1
        self._fresh.clear()

    def _add(self, record: bytes) -> None:
        self._buckets[record[0]] += record
        self._fresh += record
        if record.endswith(_CARRIED_BYTES):
            self._carried += record

    def _find(self, key: bytes) -> tuple[int, int] | None:
        bucket = self._buckets[key[0]]
        at = bucket.rfind(key)
        while at > 0 and at % _RECORD.size:  # the same bytes, within some record's numbers
            at = bucket.rfind(key, 0, at + _KEY_BYTES - 1)
        if at < 0:
            return None
        _, first, second = _RECORD.unpack_from(bucket, at)
        return first, second


_CARRIED_BYTES: Final = _CARRIED.to_bytes(8, "little", signed=True)


def _digest(client: str, cl_ord_id: str) -> bytes:
    return blake2b(f"{client}\x01{cl_ord_id}".encode(), digest_size=_KEY_BYTES).digest()
