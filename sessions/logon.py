"""What a Logon must say, and how it is answered."""

from sessions.checks import sequence_number
from sessions.config import Limits
from sessions.formats import is_count
from sessions.message import LOGON, SESSION_TYPES, Message
from sessions.session import Session
from sessions.stamping import SentMessage
from sessions.wire import quote


def find_fault(logon: Message, limits: Limits) -> str | None:
    if logon.problem is not None:
        return logon.problem.text
    interval = logon.fields.get(108, "")
    if not (is_count(interval) and limits.min_heartbeat_s <= int(interval) <= limits.max_heartbeat_s):
        allowed = f"{limits.min_heartbeat_s} to {limits.max_heartbeat_s}"
        return f"HeartBtInt(108) must be from {allowed}, not {quote(interval)}"
    if logon.fields.get(98, "0") != "0":
        return "EncryptMethod(98) must be 0"
    if sequence_number(logon) < 1:
        return "MsgSeqNum(34) must be 1 or more"
    if logon.fields.get(141) == "Y" and sequence_number(logon) != 1:
        return "MsgSeqNum(34) must be 1 with ResetSeqNumFlag(141)"
    return None


def answer_logon(session: Session, logon: Message, unwritten: list[bytes]) -> None:
    """Send our Logon, then under new numbers the application messages that a reset would have lost."""
    reset_flag = "141=Y\x01" if logon.fields.get(141) == "Y" else ""
    session.send(LOGON, f"98=0\x01108={int(logon.fields[108])}\x01{reset_flag}", session.route)
    for frame in unwritten:
        sent = SentMessage(frame)
        if sent.msg_type not in SESSION_TYPES:
            marked = "\x0197=Y\x01" in "\x01" + sent.rest
            session.send(sent.msg_type, sent.rest, "" if marked else "97=Y\x01")
