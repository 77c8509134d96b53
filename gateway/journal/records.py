"""The shapes that are stored. Nothing here depends on which back end stores them.

Field order is the format: add fields only at the end, with defaults.
"""

from typing import Any, Final, Generic, TypeVar

from msgspec import Raw, Struct, msgpack

Key = int | str
RowT = TypeVar("RowT")


class TrafficRow(Struct, array_like=True):
    """One session's whole FIX frames in one batch. `outbound` is numbered from `first_seq`."""

    session: str
    inbound: list[bytes]
    epoch: int
    first_seq: int
    outbound: list[bytes]


class Position(Struct, array_like=True, frozen=True, gc=False):
    """A record's place: its number, and the framed size of all records before it.

    Both follow from the records alone, so they hold however the records are split or copied.
    """

    number: int
    bytes_before: int


class RecordBody(Struct, Generic[RowT], array_like=True):
    """A record's payload. `links[i]` is the last earlier record with output for `traffic[i]`'s epoch."""

    wall_ns: int
    market_ns: int
    trade_date: int
    traffic: list[TrafficRow]
    links: list[Position | None]
    changes: dict[str, dict[Key, RowT]]
    actions: list[str]


class Record(Struct, frozen=True):
    """A batch as tools see it. Rows are plain lists, dicts and scalars; None is a deletion."""

    number: int
    wall_ns: int
    market_ns: int
    trade_date: int
    traffic: list[TrafficRow]
    changes: dict[str, dict[Key, Any]]
    actions: list[str]


class TrafficOnly(Struct, array_like=True):
    """The front of a RecordBody: all that a resend needs."""

    wall_ns: int
    market_ns: int
    trade_date: int
    traffic: list[TrafficRow]
    links: list[Position | None]


class SentRange(Struct, array_like=True, gc=False):
    """Consecutive sent messages of one session, few enough to read in one step, back from record `end`."""

    first_seq: int
    last_seq: int
    end: Position
    messages: int
    cost_bytes: int


class SnapshotHead(Struct, array_like=True):
    """A snapshot's first frame: the state before the record at `position`, less the rows."""

    position: Position
    wall_ns: int
    market_ns: int
    ranges: dict[str, dict[int, list[SentRange]]]
    row_frames: int


class SnapshotRows(Struct, array_like=True):
    table: str
    rows: dict[Key, Raw]


FIRST_POSITION: Final = Position(1, 0)
DELETED: Final = Raw(msgpack.encode(None))

RAW_BATCH: Final = msgpack.Decoder(RecordBody[Raw])
PLAIN_BATCH: Final = msgpack.Decoder(RecordBody[Any])
TRAFFIC_ONLY: Final = msgpack.Decoder(TrafficOnly)
SNAPSHOT_HEAD: Final = msgpack.Decoder(SnapshotHead)
SNAPSHOT_ROWS: Final = msgpack.Decoder(SnapshotRows)
