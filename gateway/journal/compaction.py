"""Folds closed segments into a snapshot and deletes what has expired. Safe to kill at any point."""

# Not compiled: no order runs through it.

import os
import sys
import threading
from pathlib import Path

from gateway.journal.errors import JournalError, failed
from gateway.journal.folder import Listing, list_files, lock, segment_path, snapshot_path, sync_path
from gateway.journal.recovery import fold_segment, load_base
from gateway.journal.segment import read_header
from gateway.journal.snapshot import write_snapshot


def compact(data_dir: Path, open_segment: int, retention_days: int, *, sync: bool) -> None:
    """Snapshot everything before the segment that starts at record `open_segment`."""
    try:
        with lock(data_dir / "snapshot.lock", wait=True):
            found = list_files(data_dir)
            listing = Listing(
                [number for number in found.segments if number <= open_segment],
                [number for number in found.snapshots if number <= open_segment],
            )
            _compact(data_dir, listing, open_segment, retention_days, sync)
    except OSError as error:
        raise failed(f"write a snapshot in {data_dir}", error) from None


def _compact(data_dir: Path, listing: Listing, open_segment: int, retention_days: int, sync: bool) -> None:
    if open_segment not in listing.segments:
        raise JournalError(f"{segment_path(data_dir, open_segment)} is missing")
    image, _ = load_base(data_dir, listing)
    base_number = image.position.number
    for number in listing.segments:
        if base_number <= number < open_segment:
            fold_segment(image, data_dir, number, is_last=False)
        if base_number <= number and sync:  # the writer may not be syncing
            sync_path(segment_path(data_dir, number))
    if image.position.number != open_segment:
        raise JournalError(f"{segment_path(data_dir, image.position.number)} is missing")

    expired = _count_expired(data_dir, listing.segments, retention_days)
    if base_number < open_segment:
        image.index.forget_before(listing.segments[expired])
        write_snapshot(data_dir, image, sync=sync)
        for number in listing.snapshots:
            if number not in (base_number, open_segment):  # the base stays as a fallback
                snapshot_path(data_dir, number).unlink()
    for number in listing.segments[:expired]:  # oldest first, so a crash leaves no hole
        segment_path(data_dir, number).unlink()
        if sync:
            sync_path(data_dir)


def _count_expired(data_dir: Path, segments: list[int], retention_days: int) -> int:
    """How many of the oldest segments may go. A trading day is a date that has a segment."""
    if retention_days == 0:
        return 0
    dates = [read_header(segment_path(data_dir, number)).trade_date for number in segments]
    kept_dates = sorted({date for date in dates if date <= dates[-1]})[-1 - retention_days :]
    return next(index for index, date in enumerate(dates) if date >= kept_dates[0])


def main() -> None:
    """The child process. Arguments: the data folder, the open segment and the retention in days."""
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    try:
        compact(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), sync=True)
    except JournalError as error:
        sys.exit(str(error))


def _exit_with_parent() -> None:
    os.read(0, 1)  # nothing is ever written: this returns when the parent's end closes
    os._exit(1)
