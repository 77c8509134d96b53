"""Snapshots and closed segments in the object store.

An object is written once, under its uploader's name. It counts only when a manifest that lists it
has been announced in the stream, so the stream's fence covers the archive too.
"""

import asyncio
import io
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Final

from msgspec import Struct, json
from nats.js.api import ObjectMeta, ObjectMetaOptions
from nats.js.errors import BucketNotFoundError, NotFoundError
from nats.js.object_store import ObjectStore

from gateway.cluster.stream import SLOW_REQUEST_S, Stream
from gateway.journal.errors import failed
from gateway.journal.folder import list_files, segment_path, snapshot_path
from gateway.journal.segment import HEADER_BYTES

CHUNK_BYTES: Final = 128 * 1024
SLOWEST_BYTES_PER_S: Final = 1024 * 1024  # a transfer that is slower is given up and tried again


class File(Struct, frozen=True):
    name: str
    size_bytes: int
    key: str


class Manifest(Struct, frozen=True):
    """A data folder that holds the records before `number`."""

    number: int
    files: list[File]


def files_before(data_dir: Path, snapshot: int) -> dict[Path, int]:
    """With their sizes. A snapshot needs the segment after it, whose header is enough."""
    paths = [segment_path(data_dir, number) for number in list_files(data_dir).segments if number < snapshot]
    sizes = _sizes([*paths, snapshot_path(data_dir, snapshot)])
    return sizes | {segment_path(data_dir, snapshot): HEADER_BYTES}


def all_files(data_dir: Path) -> dict[Path, int]:
    listing = list_files(data_dir)
    paths = [segment_path(data_dir, number) for number in listing.segments]
    return _sizes(paths + [snapshot_path(data_dir, number) for number in listing.snapshots[-1:]])


def _sizes(paths: list[Path]) -> dict[Path, int]:
    try:
        return {path: path.stat().st_size for path in paths}
    except OSError as error:
        raise failed(f"read {error.filename}", error) from None


class Archive:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream

    async def latest(self) -> Manifest | None:
        entry = await self._stream.latest_archive()
        if entry is None:
            return None
        async with self._store() as store:
            return json.decode((await store.get(entry.body.decode())).data or b"", type=Manifest)

    async def upload(
        self, sizes: dict[Path, int], number: int, uploader: str, earlier: Manifest | None
    ) -> tuple[str, Manifest]:
        """Store what `earlier` lacks, then a manifest, whose key is returned for announcing."""
        stored = {(file.name, file.size_bytes): file for file in earlier.files} if earlier else {}
        manifest = Manifest(number, [])
        for path, size_bytes in sizes.items():
            file = stored.get((path.name, size_bytes))
            if file is None:
                file = File(path.name, size_bytes, f"{path.name}.{size_bytes}.{uploader}")
                await self._put(file.key, await asyncio.to_thread(_read, path, size_bytes))
            manifest.files.append(file)
        key = f"{number:016d}.manifest.{uploader}"
        await self._put(key, json.encode(manifest))
        return key, manifest

    async def download(self, file: File) -> bytes:
        """The store checks its SHA-256."""
        buffer = io.BytesIO()
        async with self._store(file.size_bytes) as store:
            await store.get(file.key, buffer)
        return buffer.getvalue()

    async def keys(self) -> set[str]:
        async with self._store() as store:
            try:
                return {info.name for info in await store.list(ignore_deletes=True)}
            except NotFoundError:
                return set()

    async def delete(self, key: str) -> None:
        async with self._store() as store:
            await store.delete(key)

    async def _put(self, key: str, data: bytes) -> None:
        async with self._store(len(data)) as store:
            options = ObjectMetaOptions(max_chunk_size=min(CHUNK_BYTES, self._stream.part_bytes))
            await store.put(key, data, ObjectMeta(name=key, options=options))

    @asynccontextmanager
    async def _store(self, size_bytes: int = 0) -> AsyncIterator[ObjectStore]:
        stream = self._stream
        limit_s = SLOW_REQUEST_S + size_bytes / SLOWEST_BYTES_PER_S
        async with stream.broker.connection() as client, asyncio.timeout(limit_s):
            api = client.jetstream(timeout=SLOW_REQUEST_S)
            try:
                store = await api.object_store(stream.name)
            except BucketNotFoundError:
                store = await api.create_object_store(stream.name, replicas=stream.config.replicas)
            yield store


def _read(path: Path, size_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size_bytes)
    except OSError as error:
        raise failed(f"read {path}", error) from None
