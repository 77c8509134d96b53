"""A snapshot file: an Image as a head frame, then frames of rows."""

# Not compiled: no order runs through it.

import os
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Final, TypeVar

from msgspec import msgpack

from gateway.journal import framing
from gateway.journal.errors import damaged
from gateway.journal.folder import read_file, snapshot_path, sync_path
from gateway.journal.framing import FRAME_HEADER_BYTES, PREAMBLE_BYTES
from gateway.journal.image import Image
from gateway.journal.records import SNAPSHOT_HEAD, SNAPSHOT_ROWS, SnapshotHead, SnapshotRows
from gateway.journal.sent_index import SentIndex

T = TypeVar("T")

MAGIC: Final = b"CURBSNAP"
ROWS_PER_FRAME: Final = 10_000
_NO_SALT: Final = 0  # a snapshot is never searched for frames


def write_snapshot(data_dir: Path, image: Image, *, sync: bool) -> None:
    """The snapshot appears whole or not at all. Raises OSError."""
    parts = list(_split_rows(image))
    head = SnapshotHead(image.position, image.wall_ns, image.market_ns, image.index.ranges, len(parts))
    unfinished = data_dir / "snapshot.tmp"
    try:
        with unfinished.open("wb") as file:
            file.write(framing.preamble(MAGIC))
            for number, part in enumerate([head, *parts]):
                file.write(framing.frame(number, msgpack.encode(part), _NO_SALT))
                if sync:  # a frame at a time, or the journal's own syncs would queue behind the whole file
                    file.flush()
                    os.fsync(file.fileno())
        unfinished.replace(snapshot_path(data_dir, image.position.number))
    finally:
        unfinished.unlink(missing_ok=True)
    if sync:
        sync_path(data_dir)


def read_snapshot(data_dir: Path, next_number: int) -> Image:
    path = snapshot_path(data_dir, next_number)
    data = read_file(path)
    framing.check_preamble(path, data, MAGIC)
    head, offset = _read_frame(SNAPSHOT_HEAD, path, data, PREAMBLE_BYTES, 0)
    if head.position.number != next_number:
        raise damaged(path, PREAMBLE_BYTES, f"it precedes record {head.position.number}, not its name")
    image = Image()
    image.position, image.wall_ns, image.market_ns = head.position, head.wall_ns, head.market_ns
    image.index = SentIndex(head.ranges)
    for number in range(1, head.row_frames + 1):
        part, offset = _read_frame(SNAPSHOT_ROWS, path, data, offset, number)
        image.change_rows(part.table, part.rows)
    if offset != len(data):
        raise damaged(path, offset, "bytes follow the last frame")
    return image


def _split_rows(image: Image) -> Iterator[SnapshotRows]:
    for table, rows in image.tables.items():
        remaining = iter(rows.items())
        while part := dict(islice(remaining, ROWS_PER_FRAME)):
            yield SnapshotRows(table, part)


def _read_frame(
    decoder: "msgpack.Decoder[T]", path: Path, data: bytes, offset: int, number: int
) -> tuple[T, int]:
    payload = framing.unframe(data, offset, number, _NO_SALT)
    if payload is None:
        raise damaged(path, offset, f"frame {number} is cut short or fails its checksum")
    return framing.decode(decoder, payload, path, offset), offset + FRAME_HEADER_BYTES + len(payload)
