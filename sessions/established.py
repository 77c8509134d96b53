"""The states of a link after the Logon: trading, and waiting for the reply to our Logout."""

from typing import Final

from sessions.checks import check_comp_ids, check_sending_time, sequence_number, wrong_begin_string
from sessions.gaps import Gaps
from sessions.heartbeats import Heartbeats
from sessions.inbound import Inbound
from sessions.link import Link, State
from sessions.logon import answers_next_expected, check_next_expected, find_fault, reset_and_answer
from sessions.message import LOGON, LOGOUT, Message, Problem
from sessions.passwords import masked_frame
from sessions.reasons import DisconnectReason
from sessions.recovery import Recovery
from sessions.session import Session
from sessions.timestamps import SECOND_NS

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
        self.session.ledger.record_inbound(masked_frame(message))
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
        if seq == self.session.ledger.next_in:
            self.session.ledger.next_in += 1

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
