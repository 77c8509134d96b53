"""The states of a link, from its first byte to its Logout."""

from typing import Final

from sessions.auth.addresses import is_listed
from sessions.auth.passwords import PasswordCheck, masked_frame, offered_password, wire_password
from sessions.codec.encoder import MASK, quote
from sessions.codec.message import (
    LOGON,
    LOGOUT,
    REJECT,
    RESEND_REQUEST,
    SESSION_TYPES,
    TEST_REQUEST,
    Message,
    Problem,
)
from sessions.codec.scanning import first_values
from sessions.protocol.checks import (
    check_comp_ids,
    check_sending_time,
    sequence_number,
    too_low,
    wrong_begin_string,
)
from sessions.protocol.heartbeats import Heartbeats
from sessions.protocol.link import Link, State
from sessions.protocol.logon import (
    answer_logon,
    answers_next_expected,
    check_next_expected,
    find_fault,
    next_expected,
    reset_and_answer,
    send_logon,
)
from sessions.protocol.sequencing import Gaps, Inbound, Recovery
from sessions.protocol.session import ROUTE_TAGS, Opening, Session, reverse_route
from sessions.protocol.stamping import SentMessage
from sessions.reasons import DisconnectReason
from sessions.timestamps import SECOND_NS

# An acceptor's first states: waiting for a Logon, and judging it.


_BAD_PASSWORD = "the password is wrong or missing"


class AwaitingLogon(State):
    """Until the peer has proved who it is, nothing stored changes, and so nothing is sent."""

    def __init__(self, link: Link, by_comp_ids: dict[tuple[str, str], Session]) -> None:
        self._link = link
        self._by_comp_ids = by_comp_ids
        self._deadline_ns = link.context.steady_ns + link.context.limits.logon_timeout_ns

    def on_frame(self, frame: bytes) -> None:
        link = self._link
        fields = first_values(frame)
        msg_type, theirs, ours = fields.get(35, ""), fields.get(49, ""), fields.get(56, "")
        if msg_type != LOGON:
            link.close(
                DisconnectReason.LOGON_EXPECTED, f"the first message has MsgType(35) {quote(msg_type)}"
            )
            return
        session = self._by_comp_ids.get((ours, theirs))
        link.session = None if session is None or session.config.initiator else session
        state = Authenticating(link, frame, f"from {quote(theirs)} to {quote(ours)}", self._deadline_ns)
        link.state = state
        state.proceed()

    def on_tick(self) -> None:
        link = self._link
        if link.context.steady_ns < self._deadline_ns:
            return
        if link.handshaking:
            link.close(DisconnectReason.TLS_HANDSHAKE_FAILED, "the handshake did not finish in time")
        else:
            link.close(DisconnectReason.LOGON_TIMEOUT, "no Logon arrived in time")

    def log_out(self, reason: DisconnectReason, text: str) -> None:
        self._link.close(reason, text)


class Authenticating(State):
    """A Logon is here. It may wait, with the input behind it held, for its source's turn or for a hash.

    The wait comes before the verdict, so a guesser learns nothing by hanging up or by connecting again.
    """

    def __init__(self, link: Link, frame: bytes, comp_ids: str, deadline_ns: int) -> None:
        self._link = link
        self._context = link.context
        self._comp_ids = comp_ids
        self._deadline_ns = deadline_ns
        self._logon = None if link.session is None else link.session.read(frame)
        self._check: PasswordCheck | None = None

    def proceed(self) -> None:
        link = self._link
        if self._check is None and self._has_turn():
            self._judge()
        if link.state is self:
            link.hold_input()
        else:
            link.resume_input()

    def on_tick(self) -> None:
        link = self._link
        if self._context.steady_ns < self._deadline_ns:
            self.proceed()
        elif self._check is None and not self._has_turn():
            link.close(DisconnectReason.TOO_MANY_FAILURES, f"logons from {link.source} keep failing")
        else:
            link.close(DisconnectReason.LOGON_TIMEOUT, "the password was not checked in time")

    def on_password_checked(self, check: PasswordCheck, matched: bool) -> None:
        if check is self._check:
            if not matched:
                self._link.close(DisconnectReason.BAD_PASSWORD, _BAD_PASSWORD)
                return
            self._judge()
        self.proceed()

    def log_out(self, reason: DisconnectReason, text: str) -> None:
        self._link.close(reason, text)

    def _has_turn(self) -> bool:
        return self._context.throttle.allows(self._link.source, self._context.steady_ns)

    def _judge(self) -> None:
        """Every credential that the session has must hold. The cheap ones go first."""
        link, session, logon = self._link, self._link.session, self._logon
        if session is None or logon is None:
            self._fail(DisconnectReason.UNKNOWN_COMP_ID, f"no session is {self._comp_ids}")
            return
        config, name = session.config, session.config.certificate_name
        if config.addresses is not None and not is_listed(link.peer, config.addresses):
            self._fail(DisconnectReason.ADDRESS_NOT_ALLOWED, "the address is not on the session's list")
        elif name is not None and name.lower() not in link.certificate_names:
            self._fail(DisconnectReason.BAD_CERTIFICATE, f"no certificate for {name} was offered")
        elif logon.fields.get(8) != config.dictionary.begin_string:
            link.close(DisconnectReason.WRONG_BEGIN_STRING, wrong_begin_string(logon, config))
        elif (stored := session.password.unproved_hash) is not None:
            self._ask(PasswordCheck(link.source, session.password, stored, offered_password(logon)))
        elif not session.password.matches(logon):
            self._fail(DisconnectReason.BAD_PASSWORD, _BAD_PASSWORD)
        elif session.link is not None:
            link.close(DisconnectReason.ALREADY_LOGGED_ON, f"the session is in use by {session.link.peer}")
        elif (late := check_sending_time(logon, self._context)) is not None:
            link.close(DisconnectReason.BAD_SENDING_TIME, late.text)
        else:
            self._admit(session, logon)

    def _ask(self, check: PasswordCheck) -> None:
        """A source has one check at a time, so its parallel guesses each meet the last one's delay."""
        running = self._context.password_checks
        if check.source not in running and len(running) < self._context.limits.max_password_checks:
            running[check.source] = self._check = check
            self._context.new_password_checks.append(check)

    def _fail(self, reason: DisconnectReason, detail: str) -> None:
        self._context.throttle.failed(self._link.source, self._context.steady_ns)
        self._link.close(reason, detail)

    def _admit(self, session: Session, logon: Message) -> None:
        link = self._link
        application = link.context.application
        session.route = reverse_route(logon, session.config.dictionary, ROUTE_TAGS)
        link.attach(session)
        seq = sequence_number(logon)
        fault = find_fault(logon, session.config, link.context.limits)
        resets = (
            fault is None
            and not session.disabled
            and seq == 1
            and (logon.fields.get(141) == "Y" or bool(application.starts_new_day(session)))
        )
        answer_seq = 1 if resets else session.next_out
        too_high = check_next_expected(logon, answer_seq)
        unwritten = session.start_epoch() if resets and too_high is None else []
        session.sequence.record_inbound(masked_frame(logon))
        if session.disabled:
            link.refuse(DisconnectReason.SESSION_DISABLED, "the session is disabled")
        elif fault is not None:
            link.refuse(DisconnectReason.INVALID_LOGON, fault)
        elif seq < session.next_in and not resets:
            link.refuse(DisconnectReason.SEQUENCE_TOO_LOW, too_low(session.next_in, seq))
        elif too_high is not None:
            link.refuse(DisconnectReason.NEXT_EXPECTED_TOO_HIGH, too_high)
        else:
            answer_logon(link, session, logon)
            if 0 < next_expected(logon) < answer_seq:
                link.resend(next_expected(logon), answer_seq)
            session.carry_over(unwritten)
            Established(link, session, logon).begin(resets)


# An initiator's first state: our Logon is out, and the answer is awaited.


_REFUSAL_CHARACTERS: Final = 200


def initiate(link: Link, session: Session) -> None:
    """Send the session's Logon on a newly connected link."""
    application, flags_reset = link.context.application, session.config.flags_reset
    resets = bool(application.starts_new_day(session))
    if flags_reset:
        resets = resets or _reset_is_unanswered(session)
    elif session.opening is Opening.RENUMBERED:
        resets = False
    link.dialed = True
    link.session = session
    waiting: list[SentMessage] = []
    if resets:
        _start_over(session)
    elif session.numbers_refused is not None:
        link.close(DisconnectReason.NUMBERS_REFUSED, session.numbers_refused)
        return
    elif not flags_reset and _opening_is_unanswered(session):
        waiting = [SentMessage(frame) for frame in session.sequence.unwritten_frames()]
        _start_over(session)
    if not flags_reset and session.next_in == session.next_out == 1 and session.opening is Opening.SETTLED:
        session.opening = Opening.UNANSWERED
    link.attach(session)
    link.state = AwaitingAnswer(link, session, resets and flags_reset)
    send_logon(link, session, session.config.heartbeat_s, resets and flags_reset)
    link.mute()
    for sent in waiting:  # they never left, and no new day has made them stale
        if sent.msg_type not in SESSION_TYPES:
            session.send(sent.msg_type, sent.rest)
    if resets:
        application.on_reset(session)


def _start_over(session: Session) -> None:
    """If number 1 was too low, try 2. That can hide nothing, since any number 1 of ours was a Logon."""
    session.start_epoch()
    if session.opening is Opening.TOO_LOW:
        session.sequence.renumber(1, 2)
        session.opening = Opening.UNANSWERED


def _reset_is_unanswered(session: Session) -> bool:
    """The peer may never have seen our last 141=Y, and would then find our next number too low."""
    first = session.sent_message(1) if session.next_in == 1 else None
    return first is not None and first.fields.get(141) == "Y"


def _opening_is_unanswered(session: Session) -> bool:
    """Whether this epoch began with a Logon that led nowhere.

    `next_in` alone cannot tell, as an answer numbered too high leaves it at 1. But every answer
    is followed by our ResendRequest or TestRequest.
    """
    if session.next_in != 1 or session.next_out == 1 or session.opening is Opening.RENUMBERED:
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
    """A refusal's number is not counted: if the peer did count it, a gap fill mends that later."""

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
            if message.fields.get(141) != "Y":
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
        text = message.fields.get(58, "")
        if session.config.password is not None:
            text = text.replace(wire_password(session.config.password), MASK)
        detail = f"the peer refused our Logon: {quote(text, _REFUSAL_CHARACTERS) if text else 'no Text(58)'}"
        says_too_low = "seq" in text.lower() and "too low" in text.lower()
        if next_expected(message) > self._logon_seq + 1:
            says_too_low = True
            detail += f", with NextExpectedMsgSeqNum(789) {next_expected(message)}"
        if says_too_low and self._both_at_one and session.opening is Opening.UNANSWERED:
            session.opening = Opening.TOO_LOW
            self._link.close(DisconnectReason.LOGON_REFUSED, detail)
        elif says_too_low:
            # Each retry uses a number. One would be accepted at last, with all before it taken for delivered.
            session.numbers_refused = f"{detail}; set the sequence numbers"
            self._link.close(DisconnectReason.NUMBERS_REFUSED, session.numbers_refused)
        else:
            self._link.close(DisconnectReason.LOGON_REFUSED, detail)

    def _find_fault(self, logon: Message) -> tuple[DisconnectReason, str] | None:
        context, session = self._link.context, self._session
        seq = sequence_number(logon)
        if logon.msg_type != LOGON:
            return DisconnectReason.LOGON_EXPECTED, f"the answer has MsgType(35) {quote(logon.msg_type)}"
        if logon.fields.get(8) != session.config.dictionary.begin_string:
            return DisconnectReason.WRONG_BEGIN_STRING, wrong_begin_string(logon, session.config)
        if (problem := check_comp_ids(logon, session)) is not None:
            return DisconnectReason.WRONG_COMP_ID, problem.text
        if (problem := check_sending_time(logon, context)) is not None:
            return DisconnectReason.BAD_SENDING_TIME, problem.text
        if (fault := find_fault(logon, session.config, context.limits)) is not None:
            return DisconnectReason.INVALID_LOGON, fault
        if self._asked_for_reset and seq != 1:
            return DisconnectReason.INVALID_LOGON, f"ResetSeqNumFlag(141) was answered with MsgSeqNum {seq}"
        if seq < session.next_in and logon.fields.get(141) != "Y":
            return DisconnectReason.SEQUENCE_TOO_LOW, too_low(session.next_in, seq)
        return None

    def _establish(self, logon: Message) -> None:
        link, session = self._link, self._session
        link.unmute()
        session.opening = Opening.SETTLED
        peer_resets = logon.fields.get(141) == "Y" and not self._both_at_one
        if peer_resets:
            reset_and_answer(link, session, logon)
        elif 0 < (first := next_expected(logon)) < session.next_out:
            if first <= self._logon_seq:
                # QuickFIX counts our Logon even across a gap, and so names one number too many.
                # Any other peer ignores the extra duplicate.
                first = max(first - 1, 1)
            link.resend(first, session.next_out - 1)
        Established(link, session, logon).begin(peer_resets)


# The states of a link after the Logon: trading, and waiting for the reply to our Logout.


_PACE_WITHOUT_HEARTBEATS_NS: Final = 10 * SECOND_NS


class Established(State):
    """Logged on. It is built from the peer's valid Logon, whichever side spoke first."""

    def __init__(self, link: Link, session: Session, logon: Message) -> None:
        interval_ns = int(logon.fields[108]) * SECOND_NS
        pace_ns = interval_ns or _PACE_WITHOUT_HEARTBEATS_NS
        if interval_ns == 0:
            link.needs_keepalive = True
        self.link = link
        self.session = session
        self.heartbeats = Heartbeats(session, link.context, interval_ns)
        self.gaps = Gaps(session, link.context, 2 * pace_ns)
        self.recovery = Recovery(link, session, self.gaps, pace_ns) if link.dialed else None
        self.inbound = Inbound(link, session, self.gaps, self.recovery)
        self._logon_seq = sequence_number(logon)
        self._may_be_echoed = False
        if answers_next_expected(session, logon) and self._logon_seq > session.next_in:
            self.gaps.await_resend(self._logon_seq)

    def begin(self, was_reset: bool) -> None:
        """Take the link over, count the peer's Logon, and tell the application."""
        link, application = self.link, self.link.context.application
        is_first = not link.logged_on
        link.state = self
        link.logged_on = True
        self._may_be_echoed = was_reset and link.dialed
        self.inbound.count(self._logon_seq)
        if was_reset:
            application.on_reset(self.session)
        if is_first and link.logged_on:
            application.on_logon(self.session)
        if self.recovery is not None:
            self.recovery.advance()

    def on_frame(self, frame: bytes) -> None:
        config = self.session.config
        message = self.session.read(frame)
        self.session.sequence.record_inbound(masked_frame(message))
        self.heartbeats.heard()
        seq = sequence_number(message)
        if seq < 0:
            self.link.refuse(DisconnectReason.SEQUENCE_MISSING, "MsgSeqNum(34) is missing or not a number")
            return
        if message.fields.get(8) != self.session.begin_string:
            self._use_up(seq)
            self.link.state.log_out(DisconnectReason.WRONG_BEGIN_STRING, wrong_begin_string(message, config))
            return
        problem = check_comp_ids(message, self.session)
        if problem is not None:
            self._reject_and_log_out(seq, message, problem, DisconnectReason.WRONG_COMP_ID)
            return
        problem = check_sending_time(message, self.link.context)
        if problem is not None and config.lenient:
            # It may be a fill. Left uncounted, it is resent with a new time after the next Logon.
            self.link.state.log_out(DisconnectReason.BAD_SENDING_TIME, problem.text)
        elif problem is not None:
            self._reject_and_log_out(seq, message, problem, DisconnectReason.BAD_SENDING_TIME)
        elif message.msg_type == LOGOUT and message.problem is None:
            self._use_up(seq)  # a gap before it stays open until the next Logon
            self.link.state.on_logout()
        elif message.msg_type == LOGON and message.fields.get(43) != "Y":
            self._log_on_again(message)
        else:
            self.inbound.accept(seq, message)

    def on_logout(self) -> None:
        self.link.send_logout("")
        self.link.close(DisconnectReason.PEER_LOGOUT, "")

    def on_tick(self) -> None:
        if self.heartbeats.keep_alive():
            self.gaps.on_tick()
            if self.recovery is not None:
                self.recovery.advance()
        else:
            self.link.abort(DisconnectReason.HEARTBEAT_TIMEOUT, "a TestRequest went unanswered")

    def log_out(self, reason: DisconnectReason, text: str) -> None:
        self.link.send_logout(text)
        self.link.state = LoggingOut(self, reason, text)

    def _use_up(self, seq: int) -> None:
        if seq == self.session.sequence.next_in:
            self.session.sequence.next_in += 1

    def _reject_and_log_out(
        self, seq: int, message: Message, problem: Problem, reason: DisconnectReason
    ) -> None:
        self._use_up(seq)
        self.session.reject(message, problem.reason, problem.tag, problem.text)
        self.link.state.log_out(reason, problem.text)

    def _log_on_again(self, logon: Message) -> None:
        """A Logon with 141=Y resets the numbers of a link that stays up. Any other is a fault."""
        link, session = self.link, self.session
        fault = find_fault(logon, session.config, link.context.limits)
        if not session.password.matches(logon):
            link.refuse(DisconnectReason.BAD_PASSWORD, "the password is wrong or missing")
        elif logon.fields.get(141) != "Y" or link.state is not self:
            link.refuse(DisconnectReason.INVALID_LOGON, "this connection is already logged on")
        elif fault is not None:
            link.refuse(DisconnectReason.INVALID_LOGON, fault)
        elif (too_high := check_next_expected(logon, 1)) is not None:
            link.refuse(DisconnectReason.NEXT_EXPECTED_TOO_HIGH, too_high)
        elif self._may_be_echoed and session.next_in == 2:
            self._may_be_echoed = False  # the peer answered our answer; to answer that would never end
        else:
            reset_and_answer(link, session, logon)
            Established(link, session, logon).begin(True)


class LoggingOut(State):
    """Our Logout is sent. What the peer has in flight is served until its reply or the deadline."""

    def __init__(self, established: Established, reason: DisconnectReason, text: str) -> None:
        context = established.link.context
        self._established = established
        self._link = established.link
        self._reason = reason
        self._text = text
        self._deadline_ns = context.steady_ns + context.limits.logout_timeout_ns

    def on_frame(self, frame: bytes) -> None:
        self._established.on_frame(frame)

    def on_logout(self) -> None:
        self._link.close(self._reason, self._text)

    def on_tick(self) -> None:
        if self._link.context.steady_ns >= self._deadline_ns:
            self._link.close(self._reason, self._text)
