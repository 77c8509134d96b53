"""Write a message's envelope (BeginString, BodyLength and CheckSum), and make text safe to put in one."""

import re
import zlib
from typing import Final

from sessions.codec import tags

SOH: Final = "\x01"
MASK: Final = "***"
TRAILER_BYTES: Final = 7
TRAILERS: Final = [b"10=%03d\x01" % total for total in range(256)]

# Adler-32's low half is the sum of the bytes modulo 65521, which slices this short cannot reach.
_adler32: Final = zlib.adler32
_SLICE_BYTES: Final = 256
_ASCII_SLICE_BYTES: Final = 512
_RUN_ON_SECRET: Final = re.compile(f"({tags.PASSWORD}|{tags.NEW_PASSWORD}|{tags.RAW_DATA})=.*", re.DOTALL)
_QUOTED_CHARACTERS: Final = 40


def checksum(data: bytes) -> int:
    """The sum of the bytes, modulo 256."""
    size = len(data)
    if size <= _SLICE_BYTES or (size <= _ASCII_SLICE_BYTES and data.isascii()):
        return _adler32(data, 0) & 255
    total = 0
    for start in range(0, size, _SLICE_BYTES):
        total += _adler32(data[start : start + _SLICE_BYTES], 0) & 255
    return total & 255


def encode(begin_string: str, text: str) -> bytes:
    """Frame `text`, the fields from MsgType(35) on. A character outside Latin-1 is sent as '?'."""
    head = f"8={begin_string}\x019={len(text)}\x01{text}".encode("latin-1", "replace")
    return head + TRAILERS[checksum(head)]


def text_field(text: str) -> str:
    """Text(58) holding any string, or nothing for an empty one."""
    return f"{tags.TEXT}={text.replace(SOH, ' ')}\x01" if text else ""


def quote(value: str, max_characters: int = _QUOTED_CHARACTERS) -> str:
    """A peer's value made short and printable, without any secret that a missing SOH joined to it."""
    shown = _RUN_ON_SECRET.sub(rf"\1={MASK}", value[:max_characters])
    return ascii(shown) + ("..." if len(value) > max_characters else "")
