"""Find the FIX messages in a log, plain or gzip. Lengths and checksums are ignored: people edit logs."""

import gzip
import re
import zlib
from collections.abc import Callable, Iterator
from io import BufferedReader, RawIOBase
from typing import Any, BinaryIO, Final, TextIO

from gateway.fix import fields as tags
from gateway.market.text_files import GZIP_MARK, HEAD_BYTES, decode
from sessions.codec.encoder import SOH
from sessions.codec.field_types import is_count

MAX_MESSAGE_CHARACTERS: Final = 1 << 16
NO_MESSAGE: Final = "no FIX message on the line"
CUT_SHORT: Final = f"no CheckSum(10) before the next message, or within {MAX_MESSAGE_CHARACTERS:,} characters"
WRAPPED: Final = "a line break inside a field"
NO_TYPE: Final = "no MsgType(35)"
_CHUNK_CHARACTERS: Final = 1 << 18

# Each message shows its own delimiter, between its first two fields.
_START: Final = re.compile(
    r"8=FIXT?\.\d\.\d( ?(?:[\x01|;,^~\t\u2401\u263a]|\^A|[<\[]SOH[>\]]|\\(?:x01|001|u0001)|#001) ?| )"
    r"(?=(?:9|35)=)"
)
_FREE_TEXT_TAGS: Final = (tags.TEXT, 355, 96)  # with EncodedText and RawData

# News, market data, and the standard's other acknowledgements and reports.
_OTHER_VENUE_TYPES: Final = "6 7 B C n N P T W X Y y z AA AE AG AI AK AO AP AQ AR AS BD BF"
_NOT_REQUESTS: Final = frozenset(
    [each.msg_type for each in tags.MESSAGE_TYPES if each.sends] + _OTHER_VENUE_TYPES.split()
)


class LogText:
    """A log's bytes as text. `progress` is told the bytes read. Raises ValueError for an unusable archive."""

    def __init__(self, file: BinaryIO, progress: Callable[[int], None] | None = None) -> None:
        self.damage = ""  # why the text ended before the file did
        self._file = file
        self._progress = progress
        self._read_bytes = 0
        stream: BufferedReader = BufferedReader(_RawReader(self._read))
        if stream.peek(len(GZIP_MARK)).startswith(GZIP_MARK):
            self._archive = gzip.GzipFile(fileobj=stream)
            stream = BufferedReader(_RawReader(self._unpack))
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


class _RawReader(RawIOBase):
    def __init__(self, read: Callable[[int], bytes]) -> None:
        self._read = read

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


class LoggedMessage:
    """A message's fields in order, without CheckSum. `fields` has each tag's first value."""

    __slots__ = ("fields", "line", "msg_type", "pairs", "report_time")

    def __init__(self, line: int, pairs: list[tuple[int, str]]) -> None:
        self.line = line
        self.pairs = pairs
        self.fields = dict(reversed(pairs))
        self.msg_type = self.fields.get(tags.MSG_TYPE, "")
        self.report_time: str | None = None  # the venue's TransactTime for it, where that is looked for

    def values(self, tag: int) -> list[str]:
        return [value for each, value in self.pairs if each == tag]

    @property
    def is_request(self) -> bool:
        """Any type that a venue is not known to send, so that no request is skipped silently."""
        return self.msg_type not in _NOT_REQUESTS

    @property
    def sender(self) -> str:
        return self.fields.get(tags.SENDER_COMP_ID, "")

    @property
    def target(self) -> str:
        return self.fields.get(tags.TARGET_COMP_ID, "")


class MessageScanner:
    """Iterates over a log's messages. `unread` is told the cause and line of all that is not a whole one."""

    def __init__(self, text: TextIO, unread: Callable[[str, int], None]) -> None:
        self._text = text
        self._unread = unread
        self._line = 1
        self._line_has_text = self._line_has_message = False

    def __iter__(self) -> Iterator[LoggedMessage]:
        buffer, at, has_more = "", 0, True
        while has_more:
            chunk = self._text.read(_CHUNK_CHARACTERS)
            buffer, at, has_more = buffer[at:] + chunk, 0, chunk != ""
            # A message that starts before here is wholly in the buffer.
            complete_before = len(buffer) - (MAX_MESSAGE_CHARACTERS if has_more else 0)
            start = _START.search(buffer)
            while start is not None and start.start() < complete_before:
                self._skip(buffer[at : start.start()])
                following = _START.search(buffer, start.end())
                limit = len(buffer) if following is None else following.start()
                logged, at = self._take(buffer, start, min(limit, start.start() + MAX_MESSAGE_CHARACTERS))
                if logged is not None:
                    yield logged
                start = following
            if at < complete_before:
                self._skip(buffer[at:complete_before])
                at = complete_before
        self._skip("\n")

    def _take(self, buffer: str, start: re.Match[str], limit: int) -> tuple[LoggedMessage | None, int]:
        """The message if it is whole, and where to read on from."""
        self._line_has_message = True
        delimiter = start[1]
        end = buffer.find(f"{delimiter}10=", start.end(), limit)
        if end < 0:
            self._unread(CUT_SHORT, self._line)
            return None, start.end()
        text = buffer[start.start() : end]
        logged = LoggedMessage(self._line, _pairs(text, delimiter))
        self._line += text.count("\n")
        if "\n" in text and any("\n" in value for tag, value in logged.pairs if tag not in _FREE_TEXT_TAGS):
            self._unread(WRAPPED, logged.line)
        elif not logged.msg_type:
            self._unread(NO_TYPE, logged.line)
        else:
            return logged, end
        return None, end

    def _skip(self, text: str) -> None:
        for number, part in enumerate(text.split("\n")):
            if number:
                if self._line_has_text and not self._line_has_message:
                    self._unread(NO_MESSAGE, self._line)
                self._line += 1
                self._line_has_text = self._line_has_message = False
            if part.strip(" \t\0\x1a\xa0\ufeff"):
                self._line_has_text = True


def _pairs(text: str, delimiter: str) -> list[tuple[int, str]]:
    """A piece without a tag belongs to the value before it, which held the delimiter."""
    pairs: list[tuple[int, str]] = []
    for piece in text.split(delimiter):
        tag, equals, value = piece.partition("=")
        if equals and is_count(tag):
            pairs.append((int(tag), value if delimiter == SOH else value.replace(SOH, " ")))
        else:
            pairs[-1] = (pairs[-1][0], f"{pairs[-1][1]}{delimiter}{piece}")
    return pairs
