"""The leader's housekeeping: archive each new snapshot, then trim the stream behind the one before."""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Final

import structlog

from gateway.cluster.archive import Archive, files_before
from gateway.cluster.mirror import Mirror
from gateway.cluster.stream import Stream
from gateway.cluster.writer import Writer
from gateway.journal import JournalError
from gateway.journal.folder import list_files

CHECK_S: Final = 1
RETRY_S: Final = 10
TRIM_BEATS_S: Final = 3600

log = structlog.get_logger()


class Archiver:
    def __init__(self, stream: Stream, mirror: Mirror, writer: Writer) -> None:
        """`stream` has a connection of its own, so that no record waits behind an upload."""
        self._stream = stream
        self._archive = Archive(stream)
        self._mirror = mirror
        self._writer = writer
        self._archived = 0

    async def run(self, on_error: Callable[[str], None]) -> None:
        trimmed_at = monotonic()
        while True:
            await asyncio.sleep(CHECK_S)
            try:
                await self.check()
                if monotonic() - trimmed_at >= TRIM_BEATS_S:
                    await self._stream.trim_beats()
                    trimmed_at = monotonic()
            except JournalError as error:
                on_error(f"cannot archive a snapshot: {error}")
                await asyncio.sleep(RETRY_S)

    async def check(self) -> None:
        data_dir, stream, archive = self._mirror.data_dir, self._stream, self._archive
        if self._mirror.journal.is_compacting:
            return
        number = max(list_files(data_dir).snapshots, default=0)
        if number <= self._archived:
            return
        sizes = files_before(data_dir, number)
        earlier = await archive.latest()
        if earlier is None or earlier.number < number:
            key, manifest = await archive.upload(sizes, number, self._writer.name, earlier)
            # Listed before the announcement, which proves that none is a later leader's.
            unused = await archive.keys() - {key, *(file.key for file in manifest.files)}
            await self._writer.announce(key)
            log.info("archived", next_record=number)
            # One snapshot behind, so that a standby that lags a little need not start again.
            if earlier is not None and (kept := await stream.seek(earlier.number, await stream.state())):
                await stream.trim(kept.seq)
            for name in unused:
                await archive.delete(name)
        self._archived = number
