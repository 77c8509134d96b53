"""Header checks that do not depend on a link's state."""

from sessions.codec import tags
from sessions.codec.encoder import quote
from sessions.codec.field_types import is_count
from sessions.codec.message import SEQUENCE_RESET, Message, Problem
from sessions.config import SessionConfig
from sessions.protocol.context import Context
from sessions.protocol.session import Session
from sessions.reasons import RejectReason
from sessions.timestamps import SECOND_NS, parse_timestamp


def sequence_number(message: Message) -> int:
    """MsgSeqNum(34), or -1 if it is missing or unreadable."""
    text = message.fields.get(tags.MSG_SEQ_NUM, "")
    return int(text) if is_count(text) else -1


def too_low_text(expected: int, received: int) -> str:
    return f"MsgSeqNum too low, expecting {expected} but received {received}"


def wrong_begin_string_text(message: Message, config: SessionConfig) -> str:
    received = message.fields.get(tags.BEGIN_STRING, "")
    return f"BeginString(8) is {quote(received)}, not {config.dictionary.begin_string}"


def check_comp_ids(message: Message, session: Session) -> Problem | None:
    """A missing or empty CompID is left to validation."""
    sender = message.fields.get(tags.SENDER_COMP_ID)
    target = message.fields.get(tags.TARGET_COMP_ID)
    if sender and sender != session.target_comp_id:
        text = f"SenderCompID(49) is {quote(sender)}, not {session.target_comp_id}"
    elif target and target != session.sender_comp_id:
        text = f"TargetCompID(56) is {quote(target)}, not {session.sender_comp_id}"
    else:
        return None
    return Problem(RejectReason.COMP_ID_PROBLEM, None, text)


def check_sending_time(message: Message, context: Context) -> Problem | None:
    """A missing or malformed time is left to validation."""
    sent_ns = parse_timestamp(message.fields.get(tags.SENDING_TIME, ""))
    tolerance_ns = context.sending_time_tolerance_ns
    if sent_ns is None or abs(sent_ns - context.now_ns) <= tolerance_ns:
        return None
    text = (
        f"SendingTime(52) {message.fields[tags.SENDING_TIME]} is more than {tolerance_ns // SECOND_NS} s"
        f" from {context.sending_time} UTC"
    )
    return Problem(RejectReason.SENDING_TIME_ACCURACY, None, text)


def check_duplicate(message: Message) -> Problem | None:
    """A message with PossDupFlag(43) must say when it was first sent."""
    if message.msg_type == SEQUENCE_RESET:
        return None
    if tags.ORIG_SENDING_TIME not in message.fields:
        return Problem(
            RejectReason.REQUIRED_TAG_MISSING,
            tags.ORIG_SENDING_TIME,
            "OrigSendingTime(122) is required with 43=Y",
        )
    first_ns = parse_timestamp(message.fields[tags.ORIG_SENDING_TIME])
    sent_ns = parse_timestamp(message.fields.get(tags.SENDING_TIME, ""))
    if first_ns is not None and sent_ns is not None and first_ns > sent_ns:
        text = "OrigSendingTime(122) is later than SendingTime(52)"
        return Problem(RejectReason.SENDING_TIME_ACCURACY, None, text)
    return None
