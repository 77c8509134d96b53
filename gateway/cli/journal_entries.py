"""A journal's records as a stream of single things, and how each is shown."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import msgspec

from gateway.cli.output import printable
from gateway.journal import JournalError, Record
from gateway.journal.tables import ORDERS
from gateway.model.prices import format_price
from gateway.model.times import to_eastern
from gateway.orders.rows import OrderRow
from sessions.codec.scanning import first_values


@dataclass
class Wire:
    """A FIX message to or from a client."""

    record: Record
    client: str
    direction: Literal["in", "out"]
    frame: bytes

    @cached_property
    def fields(self) -> dict[int, str]:
        return first_values(self.frame)

    def names(self, cl_ord_id: str) -> bool:
        return cl_ord_id in (self.fields.get(11), self.fields.get(41))

    def text(self) -> str:
        message = self.frame.decode("utf-8", "backslashreplace").replace("\x01", "|")
        return f"{self.direction:<6} {self.client} {message}"

    def members(self) -> dict[str, Any]:
        return {"kind": self.direction, "client": self.client, "message": self.frame.decode("latin-1")}


@dataclass
class Action:
    """Something that an operator did."""

    record: Record
    action: str

    def text(self) -> str:
        return f"action {self.action}"

    def members(self) -> dict[str, Any]:
        return {"kind": "action", "action": self.action}


@dataclass
class State:
    """An order as a record left it."""

    record: Record
    order_id: int
    row: OrderRow

    def text(self) -> str:
        facts = " ".join(f"{name}={value}" for name, value in self._facts().items() if value is not None)
        return f"state  {self.row.client} {facts}"

    def members(self) -> dict[str, Any]:
        return {"kind": "state", "client": self.row.client, **self._facts()}

    def _facts(self) -> dict[str, Any]:
        row, terms = self.row, self.row.terms
        return {
            "status": row.status.value,
            "cl_ord_id": row.cl_ord_id,
            "side": terms.side.value,
            "quantity": terms.quantity,
            "price": None if terms.price is None else format_price(terms.price),
            "filled": row.filled,
            "leaves": row.leaves,
            "place": row.place.value if row.leaves else None,
        }


Entry = Wire | Action | State


def entries(record: Record) -> Iterator[Wire | Action]:
    """Actions, then messages in, then messages out: a record keeps no finer order than that."""
    for action in record.actions:
        yield Action(record, action)
    for traffic in record.traffic:
        for frame in traffic.inbound:
            yield Wire(record, traffic.session, "in", frame)
    for traffic in record.traffic:
        for frame in traffic.outbound:
            yield Wire(record, traffic.session, "out", frame)


def states(record: Record, order_ids: set[int]) -> Iterator[State]:
    rows = record.changes.get(ORDERS, {})
    for order_id in sorted(order_ids):
        if (row := rows.get(order_id)) is not None:
            try:
                yield State(record, order_id, msgspec.convert(row, OrderRow))
            except msgspec.ValidationError as error:
                raise JournalError(f"record {record.number}: cannot read order {order_id}: {error}") from None


def as_line(entry: Entry) -> str:
    return printable(f"{entry.record.number:>6} {_time(entry.record.market_ns)} {entry.text()}")


def as_json(entry: Entry, **extra: object) -> str:
    """In ASCII, so that it is as safe on a terminal as the plain form."""
    record = entry.record
    place = {"record": record.number, "trade_date": record.trade_date}
    times = {"market_time": _time(record.market_ns), "wall_time": _time(record.wall_ns)}
    return json.dumps(extra | place | times | entry.members())


def _time(time_ns: int) -> str:
    return to_eastern(time_ns).isoformat(timespec="milliseconds")
