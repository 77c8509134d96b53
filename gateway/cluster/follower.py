"""Keep a mirror level with the stream, and judge whether its writer's lease has run out."""

import asyncio
import shutil
import time
from pathlib import Path
from time import monotonic
from typing import Final

import structlog

from gateway.cluster.archive import Archive, File, Manifest
from gateway.cluster.errors import OutOfStep, Unavailable
from gateway.cluster.mirror import INCOMING, Mirror
from gateway.cluster.stream import RECORD, State, Stream, StreamEntry
from gateway.journal import JournalError
from gateway.journal.errors import failed
from gateway.journal.folder import list_files, segment_path, snapshot_path, sync_path

POLL_S: Final = 0.05
EMPTY_READS: Final = 5
_REPLICA_DELAY_S: Final = 0.005


class Follower:
    def __init__(self, stream: Stream, mirror: Mirror) -> None:
        self.last: StreamEntry | None = None  # the newest message that the mirror reflects
        self.level_at = monotonic()  # the mirror has all that the stream had then
        self._stream = stream
        self._mirror = mirror
        self._parts: list[bytes] = []
        self._watched: tuple[int, str] | None = None
        self._silent_since = 0.0

    @property
    def seq(self) -> int:
        return 0 if self.last is None else self.last.seq

    @property
    def is_lease_over(self) -> bool:
        """Silence counts only while the stream was seen to be able to take a message."""
        return self.last is None or (self.level_at - self._silent_since) * 1000 >= self.last.lease_ms

    def doubt_silence(self) -> None:
        self._watched = None

    async def catch_up(self) -> None:
        """Take in all that the stream has now. Raises Unavailable."""
        try:
            asked_at = monotonic()
            state = await self._stream.state()
            if self._watched != (state.last_seq, state.served_by):
                self._watched, self._silent_since = (state.last_seq, state.served_by), monotonic()
            if self.last is None or not state.first_seq - 1 <= self.seq <= state.last_seq:
                await self._join(state)
            await self._read_through(state.last_seq)
        except Unavailable:
            self.doubt_silence()
            raise
        if self.seq > state.last_seq:
            self._watched, self._silent_since = (self.seq, state.served_by), monotonic()
        self.level_at = max(asked_at, self._silent_since)
        self._mirror.journal.poll()

    async def _read_through(self, last_seq: int) -> None:
        empty_reads = 0
        while self.seq < last_seq:
            entries = await self._stream.read(self.seq + 1)
            for entry in entries:
                self._take(entry)
            empty_reads = 0 if entries else empty_reads + 1
            if empty_reads == EMPTY_READS:
                self._take(await self._stream.at_or_after(self.seq + 1))  # from the replica that leads
                empty_reads = 0
            elif not entries:
                await asyncio.sleep(_REPLICA_DELAY_S)

    def _take(self, entry: StreamEntry) -> None:
        mirror = self._mirror
        if entry.kind != RECORD or entry.part == 1:
            self._parts = []  # a record that its writer never finished is void
        if entry.kind == RECORD:
            self._parts.append(entry.body)
        if entry.kind == RECORD and entry.part == entry.parts:
            follows = len(self._parts) == entry.parts and mirror.add(b"".join(self._parts), entry.head)
        else:
            follows = entry.head == mirror.head
        self.last = entry if follows else None
        if not follows:
            raise OutOfStep(f"message {entry.seq} does not follow record {mirror.head.number - 1}")

    async def _join(self, state: State) -> None:
        """Find the mirror's place in the stream, trusting nothing that it held before."""
        stream, mirror = self._stream, self._mirror
        self.last, self._parts = None, []
        if state.last_seq == 0:
            if mirror.head.number > 1:
                raise JournalError(
                    f"{mirror.data_dir} holds a journal and stream {stream.name} is empty: "
                    "run `curbgate journal push`, or give an empty data_dir"
                )
            return
        entry = await stream.seek(mirror.head.number, state)
        if entry is not None and (entry.head.number > mirror.head.number or mirror.is_half_restored):
            archive = Archive(stream)
            manifest = await archive.latest()
            if manifest is None or manifest.number < entry.head.number:
                raise OutOfStep(f"stream {stream.name} has no archive of the records that it has trimmed")
            await restore(mirror, archive, manifest, stream.name)
            entry = await stream.seek(mirror.head.number, await stream.state())
        if entry is None:  # a replica that was cut off from the others may say so for a while
            raise OutOfStep(f"{mirror.data_dir} holds records past the end of stream {stream.name}")
        if entry.head.number > mirror.head.number:
            raise OutOfStep(f"stream {stream.name} was trimmed again during the copy")
        if entry.head != mirror.head:
            raise foreign(mirror.data_dir, stream.name)
        self.last = entry


# Bring a mirror that the stream no longer reaches up to the archive. Safe to kill at any point.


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
