"""Rebuilds an Image from the newest sound snapshot and the segments after it. Writes nothing."""

# Not compiled: no order runs through it.

from pathlib import Path
from typing import NamedTuple

from gateway.journal import framing
from gateway.journal.errors import JournalError, LaterFormatError, failed
from gateway.journal.folder import FileNumbers, segment_path, snapshot_path
from gateway.journal.framing import FRAME_HEADER_BYTES
from gateway.journal.image import Image
from gateway.journal.records import FIRST_POSITION, RAW_BATCH, Position
from gateway.journal.segment import HEADER_BYTES, Header, SegmentScan, read_header
from gateway.journal.snapshot import read_snapshot


class Tail(NamedTuple):
    """How the last segment ends. `header` is None if it is torn."""

    header: Header | None
    sound_bytes: int
    torn_bytes: int


class Recovery(NamedTuple):
    image: Image
    segments: list[int]
    base_number: int  # the first record that was replayed
    tail: Tail
    snapshot_errors: list[JournalError]  # damaged snapshots that older data made up for


def recover(data_dir: Path, listing: FileNumbers) -> Recovery:
    image, snapshot_errors = load_base(data_dir, listing)
    base_number = image.position.number
    _check_covered_segments(data_dir, listing, image.position)
    tail = Tail(None, 0, 0)
    for number in listing.segments:
        if number >= base_number:
            tail = replay_segment(image, data_dir, number, is_last=number == listing.segments[-1])
    return Recovery(image, listing.segments, base_number, tail, snapshot_errors)


def load_base(data_dir: Path, listing: FileNumbers) -> tuple[Image, list[JournalError]]:
    """The newest state that the segments continue from, and the errors of the snapshots passed over."""
    check_ends(data_dir, listing)
    errors: list[JournalError] = []
    for number in reversed(listing.snapshots):
        if number in listing.segments:
            try:
                return read_snapshot(data_dir, number), errors
            except LaterFormatError:
                raise
            except JournalError as error:
                errors.append(error)
    if errors and listing.segments[0] != FIRST_POSITION.number:
        raise JournalError(f"{errors[0]}; the older data that could replace it is gone")
    return Image(), errors


def check_ends(data_dir: Path, listing: FileNumbers) -> None:
    """History starts at record 1 or at a snapshot, and a snapshot is made only once a segment follows it."""
    if listing.snapshots:
        newest = listing.snapshots[-1]
        if newest not in listing.segments:
            raise JournalError(
                f"{segment_path(data_dir, newest)} is missing: it follows {snapshot_path(data_dir, newest)}"
            )
    elif listing.segments and listing.segments[0] != FIRST_POSITION.number:
        raise JournalError(
            f"{segment_path(data_dir, FIRST_POSITION.number)} is missing, and no snapshot covers the "
            f"records before {segment_path(data_dir, listing.segments[0])}"
        )


def open_segment(data_dir: Path, number: int, expected: Position | None, *, is_last: bool) -> SegmentScan:
    """Start a pass over a segment, which must begin at `expected` if that is known."""
    scan = SegmentScan(segment_path(data_dir, number), is_last=is_last)
    if expected is not None and number > expected.number:
        raise JournalError(
            f"{segment_path(data_dir, expected.number)} is missing or the segment before it is cut short: "
            f"records {expected.number} to {number - 1} should precede offset 0 of {scan.path}"
        )
    if expected is not None and (number < expected.number or (scan.header and scan.header.start != expected)):
        raise JournalError(f"{scan.path} at offset 0 does not continue from record {expected.number - 1}")
    return scan


def replay_segment(image: Image, data_dir: Path, number: int, *, is_last: bool) -> Tail:
    scan = open_segment(data_dir, number, image.position, is_last=is_last)
    for _, offset, payload in scan.records():
        image.apply(framing.decode(RAW_BATCH, payload, scan.path, offset), FRAME_HEADER_BYTES + len(payload))
    return Tail(scan.header, scan.sound_bytes, scan.torn_bytes)


def _check_covered_segments(data_dir: Path, listing: FileNumbers, base: Position) -> None:
    """Resends need the segments before the snapshot too. Check for holes by headers and sizes alone."""
    following = base
    for number in reversed(listing.segments):
        if number < base.number:
            path = segment_path(data_dir, number)
            header = read_header(path)
            try:
                size_bytes = path.stat().st_size
            except OSError as error:
                raise failed(f"read {path}", error) from None
            if size_bytes - HEADER_BYTES != following.bytes_before - header.start.bytes_before:
                raise JournalError(
                    f"{path} ends at offset {size_bytes}, which is not where record {following.number} "
                    "follows: it is damaged or the segment after it is missing"
                )
            following = header.start
