"""The data folder: file names, locks and syncing."""

# Not compiled: no order runs through it.

import fcntl
import os
import re
import sys
from collections.abc import Callable
from io import FileIO
from pathlib import Path
from typing import Final, NamedTuple, TypeVar
from weakref import WeakSet

from gateway.journal.errors import JournalError, failed

T = TypeVar("T")

READ_ATTEMPTS: Final = 5
_NAME: Final = re.compile(r"([0-9]{16})\.(segment|snapshot)")
_held_locks: Final[WeakSet[FileIO]] = WeakSet()


class FileNumbers(NamedTuple):
    """The numbers in the file names, ascending."""

    segments: list[int]
    snapshots: list[int]


def segment_path(data_dir: Path, first_number: int) -> Path:
    return data_dir / f"{first_number:016d}.segment"


def snapshot_path(data_dir: Path, next_number: int) -> Path:
    return data_dir / f"{next_number:016d}.snapshot"


def list_files(data_dir: Path) -> FileNumbers:
    try:
        names = sorted(path.name for path in data_dir.iterdir())
    except OSError as error:
        raise failed(f"read {data_dir}", error) from None
    listing = FileNumbers([], [])
    for name in names:
        if match := _NAME.fullmatch(name):
            (listing.segments if match[2] == "segment" else listing.snapshots).append(int(match[1]))
    return listing


def read_file(path: Path, limit_bytes: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limit_bytes)
    except OSError as error:
        raise failed(f"read {path}", error) from None


def read_with_retries(data_dir: Path, read: Callable[[FileNumbers], T]) -> T:
    """Run `read`, and again if it failed while another process was removing files."""
    listing = list_files(data_dir)
    for _ in range(READ_ATTEMPTS - 1):
        try:
            return read(listing)
        except JournalError:
            before, listing = listing, list_files(data_dir)
            if listing == before:
                raise
    return read(listing)


def create_folder(folder: Path) -> None:
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    for path in missing:
        sync_path(path.parent)


def sync_data(descriptor: int) -> None:
    if sys.platform == "darwin":  # on macOS, fsync does not flush the drive's cache
        fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
    else:
        os.fdatasync(descriptor)


def sync_path(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def lock(path: Path, *, wait: bool) -> FileIO:
    """Hold `path` until the result is closed or the process dies. BlockingIOError if it is taken."""
    file = FileIO(path, "a")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except OSError:
        file.close()
        raise
    _held_locks.add(file)
    return file


def _close_inherited_locks() -> None:
    for file in _held_locks:
        file.close()


# exec drops the descriptors by itself; a bare fork would keep a dead parent's lock alive.
os.register_at_fork(after_in_child=_close_inherited_locks)
