"""Read a frame without a dictionary: for Logons, bad messages, masking and lenient sessions."""

from typing import Final

from sessions.codec import tags
from sessions.codec.encoder import SOH
from sessions.codec.field_types import is_count
from sessions.codec.message import RESEND_REQUEST, SEQUENCE_RESET, Message, Problem
from sessions.reasons import RejectReason

_RAW_DATA_PREFIX: Final = f"{tags.RAW_DATA}="
_RAW_DATA_LENGTH_TAG: Final = str(tags.RAW_DATA_LENGTH)
_SEQUENCING_TAGS: Final = {
    RESEND_REQUEST: (tags.BEGIN_SEQ_NO, tags.END_SEQ_NO),
    SEQUENCE_RESET: (tags.NEW_SEQ_NO,),
}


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
        stop = text.find(SOH, at + 3 + raw_data_bytes if text.startswith(_RAW_DATA_PREFIX, at) else at, end)
        stop = end if stop < 0 else stop
        tag, equals, value = text[at:stop].partition("=")
        if equals and is_count(tag):
            pairs.append((int(tag), value))
            if tag == _RAW_DATA_LENGTH_TAG and is_count(value):
                raw_data_bytes = int(value)
        at = stop + 1
    return pairs


def first_values(frame: bytes) -> dict[int, str]:
    fields: dict[int, str] = {}
    for tag, value in scan(frame):
        fields.setdefault(tag, value)
    return fields


def parse_leniently(frame: bytes) -> Message:
    """Read a peer whose dictionary we do not have, and whose reports we cannot afford to reject.

    Gives the first value of each tag, and no groups. Only a number that sequencing needs can be a problem.
    """
    message = Message(frame)
    message.fields = first_values(frame)
    message.msg_type = message.fields.get(tags.MSG_TYPE, "")
    for tag in _SEQUENCING_TAGS.get(message.msg_type, ()):
        if tag not in message.fields:
            message.problem = Problem(RejectReason.REQUIRED_TAG_MISSING, tag, f"tag {tag} is required")
        elif not is_count(message.fields[tag]):
            message.problem = Problem(RejectReason.INCORRECT_DATA_FORMAT, tag, f"tag {tag} is not a number")
    return message
