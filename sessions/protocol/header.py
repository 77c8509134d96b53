"""Put a session's standard header on a message, for its first sending or a later one."""

from sessions.codec import tags
from sessions.codec.encoder import SOH, TRAILER_BYTES, encode
from sessions.codec.message import SEQUENCE_RESET
from sessions.config import SessionConfig


class SentMessage:
    """A frame that we sent, taken apart again. `rest` is the caller's header and body, untouched."""

    __slots__ = ("msg_type", "rest", "sending_time")

    def __init__(self, frame: bytes) -> None:
        pieces = frame[:-TRAILER_BYTES].decode("latin-1").split(SOH, 7)
        self.msg_type = pieces[2][3:]
        self.sending_time = pieces[5][3:]
        self.rest = pieces[7]


class HeaderWriter:
    """Frames start 8, 9, 35, 34, 49, 52, 56. Stored frames are read back by that order, so it must stay."""

    __slots__ = ("_after_seq", "_after_time", "_begin_string")

    def __init__(self, config: SessionConfig) -> None:
        self._begin_string = config.dictionary.begin_string
        self._after_seq = f"\x01{tags.SENDER_COMP_ID}={config.sender_comp_id}\x01{tags.SENDING_TIME}="
        self._after_time = f"\x01{tags.TARGET_COMP_ID}={config.target_comp_id}\x01"

    def encode(self, msg_type: str, seq: int, sending_time: str, header: str, body: str) -> bytes:
        text = (
            f"{tags.MSG_TYPE}={msg_type}\x01{tags.MSG_SEQ_NUM}={seq}"
            f"{self._after_seq}{sending_time}{self._after_time}{header}{body}"
        )
        return encode(self._begin_string, text)

    def duplicate(self, seq: int, sending_time: str, sent: SentMessage) -> bytes:
        return self.encode(sent.msg_type, seq, sending_time, _poss_dup(sent.sending_time), sent.rest)

    def gap_fill(self, seq: int, new_seq: int, sending_time: str, route: str) -> bytes:
        body = f"{tags.NEW_SEQ_NO}={new_seq}\x01{tags.GAP_FILL_FLAG}=Y\x01"
        return self.encode(SEQUENCE_RESET, seq, sending_time, _poss_dup(sending_time) + route, body)


def _poss_dup(orig_sending_time: str) -> str:
    return f"{tags.POSS_DUP_FLAG}=Y\x01{tags.ORIG_SENDING_TIME}={orig_sending_time}\x01"
