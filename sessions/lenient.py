"""Read a peer whose dialect we do not hold, and whose reports we cannot afford to reject."""

from typing import Final

from sessions.formats import is_count
from sessions.message import RESEND_REQUEST, SEQUENCE_RESET, Message, Problem
from sessions.reasons import RejectReason
from sessions.scanning import first_values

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
