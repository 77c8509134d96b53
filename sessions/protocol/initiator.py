"""An initiator's logon: choosing our Logon's number, and checking the answer. See `states`.

Most of the care here is for a new day whose first Logon went unanswered, since we cannot know whether the
peer saw it. With ResetSeqNumFlag(141) the reset is simply repeated. Without it, number 1 is tried again,
and then number 2 if the peer says that 1 is too low. `Session.first_logon` tracks those attempts.
"""

from typing import Final

from sessions.auth.passwords import masked_frame, wire_password
from sessions.codec import tags
from sessions.codec.encoder import MASK, quote
from sessions.codec.message import LOGON, LOGOUT, REJECT, RESEND_REQUEST, SESSION_TYPES, TEST_REQUEST, Message
from sessions.protocol.checks import (
    check_comp_ids,
    check_sending_time,
    sequence_number,
    too_low_text,
    wrong_begin_string_text,
)
from sessions.protocol.header import SentMessage
from sessions.protocol.link import Link, State
from sessions.protocol.logon import (
    check_next_expected,
    find_logon_fault,
    has_reset_flag,
    next_expected,
    reset_and_answer,
    send_logon,
)
from sessions.protocol.session import FirstLogon, Session
from sessions.protocol.states import Established
from sessions.reasons import DisconnectReason

_REFUSAL_CHARACTERS: Final = 200


def initiate(link: Link, session: Session) -> None:
    """Send the session's Logon on a newly connected link."""
    application, flags_reset = link.context.application, session.config.flags_reset
    resets = bool(application.starts_new_day(session))
    if flags_reset:
        resets = resets or _reset_is_unanswered(session)
    elif session.first_logon is FirstLogon.RENUMBERED:
        resets = False
    link.dialed = True
    link.session = session
    waiting: list[SentMessage] = []
    if resets:
        _start_epoch(session)
    elif session.numbers_refused is not None:
        link.close(DisconnectReason.NUMBERS_REFUSED, session.numbers_refused)
        return
    elif not flags_reset and _first_logon_is_unanswered(session):
        waiting = [SentMessage(frame) for frame in session.sequence.unwritten_frames()]
        _start_epoch(session)
    if (
        not flags_reset
        and session.next_in == session.next_out == 1
        and session.first_logon is FirstLogon.RESOLVED
    ):
        session.first_logon = FirstLogon.UNANSWERED
    link.attach(session)
    link.state = AwaitingAnswer(link, session, resets and flags_reset)
    send_logon(link, session, session.config.heartbeat_s, resets and flags_reset)
    link.mute()  # nothing follows the Logon until it is answered
    for sent in waiting:  # they never left, and no new day has made them stale
        if sent.msg_type not in SESSION_TYPES:
            session.send(sent.msg_type, sent.rest)
    if resets:
        application.on_reset(session)


def _start_epoch(session: Session) -> None:
    """Start an epoch, at 2 if the peer found 1 too low. That skips no order: our 1 is always a Logon."""
    session.start_epoch()
    if session.first_logon is FirstLogon.TOO_LOW:
        session.sequence.renumber(1, 2)
        session.first_logon = FirstLogon.UNANSWERED


def _reset_is_unanswered(session: Session) -> bool:
    """The peer may never have seen our last 141=Y, and would then find our next number too low."""
    first = session.sent_message(1) if session.next_in == 1 else None
    return first is not None and has_reset_flag(first)


def _first_logon_is_unanswered(session: Session) -> bool:
    """Whether this epoch began with a Logon that led nowhere.

    `next_in` alone cannot tell, as an answer numbered too high leaves it at 1. But every answer
    is followed by our ResendRequest or TestRequest.
    """
    if session.next_in != 1 or session.next_out == 1 or session.first_logon is FirstLogon.RENUMBERED:
        return False
    for seq in range(1, session.next_out):
        frame = session.sequence.sent(seq)
        if frame is None:
            return False
        msg_type = SentMessage(frame).msg_type
        if (msg_type == LOGON) != (seq == 1) or msg_type in (RESEND_REQUEST, TEST_REQUEST):
            return False
    return True


class AwaitingAnswer(State):
    """Our Logon is sent.

    A refusal's MsgSeqNum is not counted. If the peer did count it, a gap fill mends that later.
    """

    def __init__(self, link: Link, session: Session, asked_for_reset: bool) -> None:
        self._link = link
        self._session = session
        self._asked_for_reset = asked_for_reset
        self._logon_seq = session.next_out
        self._both_at_one = session.next_in == session.next_out == 1
        self._deadline_ns = link.context.steady_ns + link.context.limits.logon_timeout_ns

    def on_frame(self, frame: bytes) -> None:
        link, session = self._link, self._session
        message = session.read(frame)
        session.sequence.record_inbound(masked_frame(message))
        if message.msg_type in (LOGOUT, REJECT):
            self._refused(message)
        elif (fault := self._find_fault(message)) is not None:
            link.refuse(*fault)
        elif (too_high := check_next_expected(message, self._logon_seq + 1)) is not None:
            if not has_reset_flag(message):
                session.numbers_refused = f"{too_high}; set the sequence numbers"
            link.refuse(DisconnectReason.NEXT_EXPECTED_TOO_HIGH, too_high)
        else:
            self._establish(message)

    def on_tick(self) -> None:
        if self._link.context.steady_ns >= self._deadline_ns:
            self._link.abort(DisconnectReason.LOGON_TIMEOUT, "our Logon was not answered in time")

    def log_out(self, reason: DisconnectReason, text: str) -> None:
        self._link.refuse(reason, text)

    def _refused(self, message: Message) -> None:
        session = self._session
        text = message.fields.get(tags.TEXT, "")
        if session.config.password is not None:
            text = text.replace(wire_password(session.config.password), MASK)
        detail = f"the peer refused our Logon: {quote(text, _REFUSAL_CHARACTERS) if text else 'no Text(58)'}"
        says_too_low = "seq" in text.lower() and "too low" in text.lower()
        if next_expected(message) > self._logon_seq + 1:
            says_too_low = True
            detail += f", with NextExpectedMsgSeqNum(789) {next_expected(message)}"
        if says_too_low and self._both_at_one and session.first_logon is FirstLogon.UNANSWERED:
            session.first_logon = FirstLogon.TOO_LOW
            self._link.close(DisconnectReason.LOGON_REFUSED, detail)
        elif says_too_low:
            # Stop dialing. Each retry uses a number, so one would at last be accepted, and the messages
            # numbered below it would be taken as delivered.
            session.numbers_refused = f"{detail}; set the sequence numbers"
            self._link.close(DisconnectReason.NUMBERS_REFUSED, session.numbers_refused)
        else:
            self._link.close(DisconnectReason.LOGON_REFUSED, detail)

    def _find_fault(self, logon: Message) -> tuple[DisconnectReason, str] | None:
        context, session = self._link.context, self._session
        seq = sequence_number(logon)
        if logon.msg_type != LOGON:
            return DisconnectReason.LOGON_EXPECTED, f"the answer has MsgType(35) {quote(logon.msg_type)}"
        if logon.fields.get(tags.BEGIN_STRING) != session.config.dictionary.begin_string:
            return DisconnectReason.WRONG_BEGIN_STRING, wrong_begin_string_text(logon, session.config)
        if (problem := check_comp_ids(logon, session)) is not None:
            return DisconnectReason.WRONG_COMP_ID, problem.text
        if (problem := check_sending_time(logon, context)) is not None:
            return DisconnectReason.BAD_SENDING_TIME, problem.text
        if (fault := find_logon_fault(logon, session.config, context.limits)) is not None:
            return DisconnectReason.INVALID_LOGON, fault
        if self._asked_for_reset and seq != 1:
            return DisconnectReason.INVALID_LOGON, f"ResetSeqNumFlag(141) was answered with MsgSeqNum {seq}"
        if seq < session.next_in and not has_reset_flag(logon):
            return DisconnectReason.SEQUENCE_TOO_LOW, too_low_text(session.next_in, seq)
        return None

    def _establish(self, logon: Message) -> None:
        link, session = self._link, self._session
        link.unmute()
        session.first_logon = FirstLogon.RESOLVED
        peer_resets = has_reset_flag(logon) and not self._both_at_one
        if peer_resets:
            reset_and_answer(link, session, logon)
        elif 0 < (first := next_expected(logon)) < session.next_out:
            if first <= self._logon_seq:
                # QuickFIX counts our Logon even across a gap, and so names one number too many.
                # Any other peer ignores the extra duplicate.
                first = max(first - 1, 1)
            link.resend(first, session.next_out - 1)
        Established(link, session, logon).begin(peer_resets)
