"""Put a session's standard header on a message, for its first sending or a later one."""

from sessions.codec.encoder import SOH, TRAILER_BYTES, encode
from sessions.codec.message import SEQUENCE_RESET
from sessions.config import SessionConfig


class SentMessage:
    """A frame that `Stamper` made, taken apart again. `rest` is the caller's header and body, untouched."""

    __slots__ = ("msg_type", "rest", "sending_time")

    def __init__(self, frame: bytes) -> None:
        pieces = frame[:-TRAILER_BYTES].decode("latin-1").split(SOH, 7)
        self.msg_type = pieces[2][3:]
        self.sending_time = pieces[5][3:]
        self.rest = pieces[7]


class Stamper:
    """Frames start 8, 9, 35, 34, 49, 52, 56. Stored frames are read back by that order, so it must stay."""

    __slots__ = ("_after_seq", "_after_time", "_begin_string")

    def __init__(self, config: SessionConfig) -> None:
        self._begin_string = config.dictionary.begin_string
        self._after_seq = f"\x0149={config.sender_comp_id}\x0152="
        self._after_time = f"\x0156={config.target_comp_id}\x01"

    def frame(self, msg_type: str, seq: int, sending_time: str, header: str, body: str) -> bytes:
        text = f"35={msg_type}\x0134={seq}{self._after_seq}{sending_time}{self._after_time}{header}{body}"
        return encode(self._begin_string, text)

    def duplicate(self, seq: int, sending_time: str, sent: SentMessage) -> bytes:
        return self.frame(sent.msg_type, seq, sending_time, f"43=Y\x01122={sent.sending_time}\x01", sent.rest)

    def gap_fill(self, seq: int, new_seq: int, sending_time: str, route: str) -> bytes:
        header = f"43=Y\x01122={sending_time}\x01{route}"
        return self.frame(SEQUENCE_RESET, seq, sending_time, header, f"36={new_seq}\x01123=Y\x01")
