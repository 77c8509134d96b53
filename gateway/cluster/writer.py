"""The leader's side of the stream: one publish at a time, each renewing the lease and passing the fence."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Final

from gateway.cluster.errors import Deposed, Unavailable, Unreachable
from gateway.cluster.stream import ARCHIVE, BEAT, RECORD, Head, Stream, StreamEntry
from gateway.cluster.tasks import cancel_and_wait
from gateway.journal import FileJournal
from gateway.journal.file_journal import EncodedRecord

BEATS_PER_LEASE: Final = 8
RETRY_FOR_LEASES: Final = 10  # by default 20 s, which outlasts two of JetStream's elections
RETRY_S: Final = 0.05


class StreamWriter:
    def __init__(self, stream: Stream, journal: FileJournal, claim: StreamEntry, claimed_at: float) -> None:
        self.name = claim.writer
        self._stream = stream
        self._journal = journal
        self._lease_s = stream.config.lease_s
        self._last = claim
        self._renewed_at = claimed_at  # when the last acknowledged message was first sent
        self._last_error = ""
        self._record: EncodedRecord | None = None
        self._announcement: tuple[str, asyncio.Event] | None = None
        self._on_replicated: Callable[[], None] | None = None
        self._work = asyncio.Event()
        self._task: asyncio.Task[None] | None = None
        journal.replicate_with(self._submit)

    @property
    def unready(self) -> str:
        return f"no quorum: {self._last_error}" if self._last_error and not self._holds_lease() else ""

    def is_replicated(self) -> bool:
        """Whether all that was appended is stored, and nobody else can have taken over since."""
        return self._record is None and self._holds_lease()

    def when_replicated(self, callback: Callable[[], None]) -> None:
        self._on_replicated = callback
        self._work.set()

    def start(self, on_failure: Callable[[Exception], None]) -> None:
        self._task = asyncio.create_task(self._run(on_failure))

    async def announce(self, manifest_key: str) -> None:
        """Returns only if the stream took it from this writer."""
        stored = asyncio.Event()
        self._announcement = manifest_key, stored
        self._work.set()
        await stored.wait()

    async def stop(self) -> None:
        """Resign, so that a standby takes over at once. If that fails, the lease just expires."""
        task = self._task
        if task is not None and task.done() and self._last_error:
            return
        if task is not None:
            await cancel_and_wait(task)
        with suppress(Unavailable, Deposed):
            await self._stream.publish(StreamEntry(self._last.seq + 1, BEAT, self.name, self._last.head, 0))

    def _holds_lease(self) -> bool:
        return monotonic() - self._renewed_at < self._lease_s

    def _submit(self, record: EncodedRecord) -> None:
        assert self._record is None, "a record's links depend on the one before, so they go one at a time"
        self._record = record
        self._work.set()

    async def _run(self, on_failure: Callable[[Exception], None]) -> None:
        try:
            while True:
                await self._step()
        except Exception as error:
            on_failure(error)

    async def _step(self) -> None:
        if self._on_replicated is not None and self.is_replicated():
            callback, self._on_replicated = self._on_replicated, None
            callback()
            return
        beat_in_s = self._renewed_at + self._lease_s / BEATS_PER_LEASE - monotonic()
        if self._announcement is not None:
            (key, stored), self._announcement = self._announcement, None
            await self._publish(ARCHIVE, self._last.head, key.encode())
            stored.set()
        elif self._record is not None:
            await self._publish_record(self._record)
            self._journal.store(self._record)
            self._record = None
        elif beat_in_s <= 0:
            await self._publish(BEAT, self._last.head)
        else:
            self._work.clear()
            alarm = asyncio.get_running_loop().call_later(beat_in_s, self._work.set)
            await self._work.wait()
            alarm.cancel()

    async def _publish_record(self, record: EncodedRecord) -> None:
        payload, size, before = record.payload, self._stream.part_bytes, self._last.head
        parts = -(-len(payload) // size)
        for part in range(1, parts + 1):
            head = before.after(payload, record.wall_ns) if part == parts else before
            await self._publish(RECORD, head, payload[(part - 1) * size : part * size], part, parts)

    async def _publish(self, kind: str, head: Head, body: bytes = b"", part: int = 1, parts: int = 1) -> None:
        entry = StreamEntry(
            self._last.seq + 1, kind, self.name, head, round(self._lease_s * 1000), body, part, parts
        )
        sent_at = monotonic()
        while True:
            try:
                await self._stream.publish(entry)
                break
            except Unavailable as error:
                self._last_error = str(error)
                # With no server in reach we have probably been replaced: give up sooner, so firms move.
                leases = 1 if isinstance(error, Unreachable) else RETRY_FOR_LEASES
                if monotonic() - sent_at >= leases * self._lease_s:
                    raise Deposed(f"no quorum: {error}") from None
                await asyncio.sleep(RETRY_S)
        self._last, self._renewed_at, self._last_error = entry, sent_at, ""
