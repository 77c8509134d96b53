"""The bytes around stored data: the preamble of a file and the frame of a record."""

import struct
import zlib
from pathlib import Path
from typing import Final, TypeVar

from msgspec import DecodeError, msgpack

from gateway.journal.errors import LaterFormatError, damaged

T = TypeVar("T")

FORMAT_VERSION: Final = 1
PREAMBLE_BYTES: Final = 16
FRAME_HEADER_BYTES: Final = 24
MARKER: Final = b"\xc1REC"  # 0xc1 is neither a MessagePack type nor valid UTF-8

_CHECKSUM: Final = struct.Struct("<I")
_PREAMBLE: Final = struct.Struct("<8sI")  # magic, version
_FRAME: Final = struct.Struct("<4sIQI")  # marker, payload length, number, payload checksum

# Looked up once, since every record needs them.
_crc32: Final = zlib.crc32
_pack_checksum: Final = _CHECKSUM.pack
_pack_frame: Final = _FRAME.pack


def with_checksum(fields: bytes, salt: int = 0) -> bytes:
    return fields + _pack_checksum(_crc32(fields, salt))


def passes_checksum(data: bytes, size: int, salt: int = 0) -> bool:
    return len(data) == size and with_checksum(data[: -_CHECKSUM.size], salt) == data


def preamble(magic: bytes) -> bytes:
    return with_checksum(_PREAMBLE.pack(magic, FORMAT_VERSION))


def check_preamble(path: Path, data: bytes, magic: bytes) -> None:
    found = data[:PREAMBLE_BYTES]
    if found == preamble(magic):
        return
    if found.startswith(magic) and passes_checksum(found, PREAMBLE_BYTES):
        version = _PREAMBLE.unpack_from(found)[1]
        raise LaterFormatError(
            f"{path} has format version {version} and this release reads version {FORMAT_VERSION}: "
            "use a later release"
        )
    raise damaged(path, 0, f"it does not start with {magic.decode()} and a valid format version")


def frame(number: int, payload: bytes, salt: int) -> bytes:
    return with_checksum(_pack_frame(MARKER, len(payload), number, _crc32(payload)), salt) + payload


def frame_header(data: bytes, offset: int, salt: int) -> tuple[int, int, int] | None:
    """The payload's length, number and checksum, if a sound frame header starts at `offset`."""
    if not passes_checksum(data[offset : offset + FRAME_HEADER_BYTES], FRAME_HEADER_BYTES, salt):
        return None
    marker, length, number, checksum = _FRAME.unpack_from(data, offset)
    return (length, number, checksum) if marker == MARKER else None


def unframe(data: bytes, offset: int, number: int, salt: int) -> memoryview | None:
    """The payload at `offset`, if the frame there is whole, sound and has this number."""
    header = frame_header(data, offset, salt)
    if header is None:
        return None
    start = offset + FRAME_HEADER_BYTES
    payload = memoryview(data)[start : start + header[0]]
    return payload if header == (len(payload), number, _crc32(payload)) else None


def is_torn_tail(data: bytes, offset: int, number: int, salt: int) -> bool:
    """Whether the bad frame at `offset` can be an interrupted last write.

    A write starts only when the one before is durable, so any sign of a later write means damage.
    """
    header = frame_header(data, offset, salt)
    if header is not None:
        return header[1] == number and not data[offset + FRAME_HEADER_BYTES + header[0] :].strip(b"\0")
    # The length is unreadable, so search for a later frame. The salt stops a client's bytes imitating one.
    while (offset := data.find(MARKER, offset + 1)) >= 0:
        if frame_header(data, offset, salt) is not None:
            return False
    return True


def decode(decoder: "msgpack.Decoder[T]", payload: memoryview, path: Path, offset: int) -> T:
    try:
        return decoder.decode(payload)
    except (DecodeError, UnicodeDecodeError, RecursionError, TypeError) as error:
        raise damaged(path, offset, f"its contents cannot be decoded ({error})") from None
