"""Bring a mirror that the stream no longer reaches up to the archive. Safe to kill at any point."""

import asyncio
import shutil
import time
from pathlib import Path

import structlog

from gateway.cluster.archive import Archive, File, Manifest
from gateway.cluster.mirror import INCOMING, Mirror
from gateway.journal import JournalError
from gateway.journal.errors import failed
from gateway.journal.folder import list_files, segment_path, snapshot_path, sync_path

log = structlog.get_logger()


def foreign(data_dir: Path, stream: str) -> JournalError:
    return JournalError(
        f"{data_dir} holds records that stream {stream} does not: it is another journal, or the stream "
        "has lost them. Nothing was changed; to follow the stream, give an empty data_dir"
    )


async def restore(mirror: Mirror, archive: Archive, manifest: Manifest, stream: str) -> None:
    data_dir = mirror.data_dir
    try:
        await asyncio.to_thread(mirror.unload)
        segments = [segment_path(data_dir, number) for number in list_files(data_dir).segments]
        files = {file.name: file for file in manifest.files}
        # Each record follows from all before it, so the newest segment that both have speaks for the rest.
        shared = [path for path in segments if path.name in files]
        if shared:
            archived = await archive.download(files[shared[-1].name])
            if not await asyncio.to_thread(_is_start_of, shared[-1], archived):
                raise foreign(data_dir, stream)
        (data_dir / INCOMING).mkdir(exist_ok=True)
        await asyncio.to_thread(_clear, data_dir, [path for path in segments if path not in shared])
        for file in manifest.files:
            if not _is_present(data_dir, file):
                await asyncio.to_thread(_install, data_dir, file.name, await archive.download(file))
        await asyncio.to_thread(_finish, data_dir)
    except OSError as error:
        raise failed(f"copy the archive into {data_dir}", error) from None
    finally:
        await asyncio.to_thread(mirror.load)
    log.info("restored from the archive", next_record=mirror.head.number)


def _is_start_of(path: Path, archived: bytes) -> bool:
    return archived.startswith(path.read_bytes())


def _is_present(data_dir: Path, file: File) -> bool:
    path = data_dir / file.name
    return path.exists() and path.stat().st_size == file.size_bytes


def _clear(data_dir: Path, unmatched: list[Path]) -> None:
    """Segments that the archive cannot vouch for are kept, out of the way, with the snapshots they need."""
    snapshots = [snapshot_path(data_dir, number) for number in list_files(data_dir).snapshots]
    if not unmatched:
        for path in snapshots:
            path.unlink()
        return
    aside = data_dir / f"set-aside-{time.time_ns()}"
    aside.mkdir()
    for path in unmatched + snapshots:
        path.rename(aside / path.name)
    log.warning("set aside journal files that the archive does not have", folder=str(aside))


def _install(data_dir: Path, name: str, data: bytes) -> None:
    unfinished = data_dir / INCOMING / name
    unfinished.write_bytes(data)
    sync_path(unfinished)
    unfinished.replace(data_dir / name)


def _finish(data_dir: Path) -> None:
    sync_path(data_dir)
    shutil.rmtree(data_dir / INCOMING)
