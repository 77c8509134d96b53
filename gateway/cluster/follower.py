"""Keep a mirror level with the stream, and judge whether its writer's lease has run out."""

import asyncio
from time import monotonic
from typing import Final

from gateway.cluster.archive import Archive
from gateway.cluster.entries import RECORD, Entry
from gateway.cluster.errors import OutOfStep, Unavailable
from gateway.cluster.mirror import Mirror
from gateway.cluster.restoring import foreign, restore
from gateway.cluster.stream import State, Stream
from gateway.journal import JournalError

POLL_S: Final = 0.05
EMPTY_READS: Final = 5
_REPLICA_DELAY_S: Final = 0.005


class Follower:
    def __init__(self, stream: Stream, mirror: Mirror) -> None:
        self.last: Entry | None = None  # the newest message that the mirror reflects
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

    def _take(self, entry: Entry) -> None:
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
