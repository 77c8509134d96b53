"""The stream's messages. Each says where the journal stands after it, and renews its writer's lease."""

from typing import Final, NamedTuple

from gateway.journal import JournalError
from gateway.journal.errors import LaterFormatError
from gateway.journal.framing import FRAME_HEADER_BYTES

HEADER: Final = "Curbgate"
FORMAT_VERSION: Final = 1

# The last word of a subject.
CLAIM: Final = "claim"  # a new writer's first message
RECORD: Final = "record"  # a record's payload, or a part of it
BEAT: Final = "beat"  # nothing but the lease
ARCHIVE: Final = "archive"  # the name of a manifest in the object store


class Head(NamedTuple):
    """Where a journal stands. Two histories do not share a size and a last record's nanosecond."""

    number: int  # of the next record
    bytes_before: int
    wall_ns: int

    def after(self, payload: bytes, wall_ns: int) -> "Head":
        return Head(self.number + 1, self.bytes_before + FRAME_HEADER_BYTES + len(payload), wall_ns)


class Entry(NamedTuple):
    seq: int
    kind: str
    writer: str
    head: Head
    lease_ms: int  # how long a silence after it the others must allow; 0 resigns
    body: bytes = b""
    part: int = 1
    parts: int = 1

    def header(self) -> str:
        fields = FORMAT_VERSION, self.writer, *self.head, self.lease_ms, self.part, self.parts
        return " ".join(map(str, fields))


def parse_entry(seq: int, subject: str, headers: dict[str, str] | None, body: bytes) -> Entry:
    try:
        version, *fields = (headers or {})[HEADER].split()
        if int(version) > FORMAT_VERSION:
            raise LaterFormatError(
                f"message {seq} of the stream has format version {version} and this release reads version "
                f"{FORMAT_VERSION}: use a later release"
            )
        number, bytes_before, wall_ns, lease_ms, part, parts = map(int, fields[1:])
    except (KeyError, ValueError):
        raise JournalError(f"message {seq} of the stream, on {subject}, is not from a gateway") from None
    head = Head(number, bytes_before, wall_ns)
    return Entry(seq, subject.rpartition(".")[2], fields[0], head, lease_ms, body, part, parts)
