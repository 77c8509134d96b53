"""A log's bytes as text, whether or not they are compressed."""

import gzip
import zlib
from collections.abc import Callable
from io import BufferedReader, RawIOBase
from typing import Any, BinaryIO

from gateway.market.text_files import GZIP_MARK, HEAD_BYTES, decode


class Source:
    """`progress` is told the bytes read so far. Raises ValueError for an archive that it cannot open."""

    def __init__(self, file: BinaryIO, progress: Callable[[int], None] | None = None) -> None:
        self.damage = ""  # why the text ended before the file did
        self._file = file
        self._progress = progress
        self._read_bytes = 0
        stream: BufferedReader = BufferedReader(_Stream(self._read))
        if stream.peek(len(GZIP_MARK)).startswith(GZIP_MARK):
            self._archive = gzip.GzipFile(fileobj=stream)
            stream = BufferedReader(_Stream(self._unpack))
        self.head = stream.peek(HEAD_BYTES)[:HEAD_BYTES]
        self.text = decode(stream, "text", keep_bytes=True)

    def _read(self, size: int) -> bytes:
        data = self._file.read(size)
        self._read_bytes += len(data)
        if self._progress is not None:
            self._progress(self._read_bytes)
        return data

    def _unpack(self, size: int) -> bytes:
        """What comes before any damage is still worth checking."""
        try:
            return b"" if self.damage else self._archive.read1(size)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            self.damage = f"the gzip data is cut short or damaged ({error})"
            return b""


class _Stream(RawIOBase):
    def __init__(self, read: Callable[[int], bytes]) -> None:
        self._read = read

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._read(len(buffer))
        buffer[: len(data)] = data
        return len(data)
