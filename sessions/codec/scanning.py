"""Read a frame without a dictionary: to route a Logon, answer a bad message or mask a password."""

from typing import Final

from sessions.codec.encoder import SOH
from sessions.codec.field_types import is_count
from sessions.codec.message import RESEND_REQUEST, SEQUENCE_RESET, Message, Problem
from sessions.reasons import RejectReason


def scan(frame: bytes) -> list[tuple[int, str]]:
    """Tags and values in order, without CheckSum. A piece with no tag is left out.

    RawData(96) may hold a password, so it is read by its length wherever that was given.
    """
    text = frame.decode("latin-1")
    end = text.rfind("\x0110=") + 1 or len(text)
    pairs: list[tuple[int, str]] = []
    raw_data_bytes = 0
    at = 0
    while at < end:
        stop = text.find(SOH, at + 3 + raw_data_bytes if text.startswith("96=", at) else at, end)
        stop = end if stop < 0 else stop
        tag, equals, value = text[at:stop].partition("=")
        if equals and is_count(tag):
            pairs.append((int(tag), value))
            if tag == "95" and is_count(value):
                raw_data_bytes = int(value)
        at = stop + 1
    return pairs


def first_values(frame: bytes) -> dict[int, str]:
    fields: dict[int, str] = {}
    for tag, value in scan(frame):
        fields.setdefault(tag, value)
    return fields


# Read a peer whose dialect we do not hold, and whose reports we cannot afford to reject.


_SEQUENCING_TAGS: Final = {RESEND_REQUEST: (7, 16), SEQUENCE_RESET: (36,)}


def parse_leniently(frame: bytes) -> Message:
    """The first value of each tag, and no groups. Only a number that sequencing needs can be a problem."""
    message = Message(frame)
    message.fields = first_values(frame)
    message.msg_type = message.fields.get(35, "")
    for tag in _SEQUENCING_TAGS.get(message.msg_type, ()):
        if tag not in message.fields:
            message.problem = Problem(RejectReason.REQUIRED_TAG_MISSING, tag, f"tag {tag} is required")
        elif not is_count(message.fields[tag]):
            message.problem = Problem(RejectReason.INCORRECT_DATA_FORMAT, tag, f"tag {tag} is not a number")
    return message
