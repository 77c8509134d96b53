"""Cut a byte stream into whole messages by BodyLength."""

from typing import Final

from sessions.reasons import DisconnectReason
from sessions.wire import TRAILER_BYTES, TRAILERS, checksum

_START: Final = b"8=FIX"
_BEGIN_STRING_BYTES: Final = 16
_LENGTH_FIELD_BYTES: Final = 16


class Framer:
    """Gives out frames whose length and checksum are right, and skips garbled bytes without rescanning them.

    Once `fault` is set the stream is beyond saving, and no more frames come.
    """

    __slots__ = (
        "_at",
        "_buffer",
        "_garbage_bytes",
        "_missing_bytes",
        "_pieces",
        "fault",
        "fault_detail",
        "max_garbage_bytes",
        "max_message_bytes",
    )

    def __init__(self, max_message_bytes: int, max_garbage_bytes: int) -> None:
        self.max_message_bytes = max_message_bytes
        self.max_garbage_bytes = max_garbage_bytes
        self.fault: DisconnectReason | None = None
        self.fault_detail = ""
        self._buffer = b""
        self._at = 0
        self._pieces: list[bytes] = []
        self._missing_bytes = 0
        self._garbage_bytes = 0

    def feed(self, data: bytes) -> None:
        if self._at == len(self._buffer):
            self._buffer = data
            self._at = 0
            return
        # A body that arrives in drips is copied once, when it is complete.
        self._pieces.append(data)
        self._missing_bytes -= len(data)
        if self._missing_bytes <= 0:
            self._buffer = self._buffer[self._at :] + b"".join(self._pieces)
            self._at = 0
            self._pieces.clear()

    def next_frame(self) -> bytes | None:
        """The next sound frame, or None until more bytes arrive."""
        buffer = self._buffer
        while self._at < len(buffer) and self._missing_bytes <= 0 and self.fault is None:
            start = self._at
            if not buffer.startswith(_START, start):
                if not self._skip_to_start():
                    return None
                continue
            length_at = buffer.find(b"\x019=", start, start + _BEGIN_STRING_BYTES) + 3
            if length_at < 3:
                if len(buffer) < start + _BEGIN_STRING_BYTES:
                    return None
                self._skip(start + len(_START), "BodyLength(9) is not the second field")
                continue
            body_at = buffer.find(b"\x01", length_at, length_at + _LENGTH_FIELD_BYTES) + 1
            if body_at == 0 and len(buffer) < length_at + _LENGTH_FIELD_BYTES:
                return None
            digits = buffer[length_at : body_at - 1] if body_at else b""
            if not digits.isdigit():
                self._fail(DisconnectReason.BAD_BODY_LENGTH, "BodyLength(9) is not a count of bytes")
                return None
            body_end = body_at + int(digits)
            end = body_end + TRAILER_BYTES
            if end - start > self.max_message_bytes:
                detail = f"a message of {end - start} bytes is over the limit of {self.max_message_bytes}"
                self._fail(DisconnectReason.MESSAGE_TOO_LARGE, detail)
                return None
            if end > len(buffer):
                self._missing_bytes = end - len(buffer)
                return None
            frame = buffer[start:end]
            if buffer[body_end - 1] != 1 or not frame.endswith(TRAILERS[checksum(buffer[start:body_end])]):
                self._skip(body_end, "BodyLength(9) or CheckSum(10) is wrong")
            elif not buffer.startswith(b"35=", body_at):
                self._skip(end, "MsgType(35) is not the third field")
            else:
                self._at = end
                self._garbage_bytes = 0
                return frame
        return None

    def _skip_to_start(self) -> bool:
        """Skip to where a message may start. False if that start is not all here yet."""
        buffer = self._buffer
        found = buffer.find(_START, self._at)
        resume = found
        if found < 0:
            resume = max(self._at, len(buffer) - len(_START) + 1)
            while not _START.startswith(buffer[resume:]):
                resume += 1
        self._skip(resume, "the bytes do not start with 8=FIX")
        return found >= 0

    def _skip(self, resume: int, cause: str) -> None:
        self._garbage_bytes += resume - self._at
        self._at = resume
        if self._garbage_bytes > self.max_garbage_bytes:
            self._fail(DisconnectReason.GARBAGE, cause)

    def _fail(self, fault: DisconnectReason, detail: str) -> None:
        self.fault = fault
        self.fault_detail = detail
