"""An acceptor's first state: waiting for a Logon."""

from sessions.checks import check_sending_time, sequence_number, too_low, wrong_begin_string
from sessions.established import Established
from sessions.link import Link, State
from sessions.logon import answer_logon, find_fault
from sessions.message import LOGON, Message
from sessions.parser import parse
from sessions.passwords import is_authentic, masked_frame
from sessions.reasons import DisconnectReason
from sessions.scanning import first_values
from sessions.session import SUB_ID_TAGS, Session, reverse_route
from sessions.wire import quote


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
        session = self._by_comp_ids.get((ours, theirs))
        if msg_type != LOGON:
            link.close(
                DisconnectReason.LOGON_EXPECTED, f"the first message has MsgType(35) {quote(msg_type)}"
            )
        elif session is None:
            link.close(
                DisconnectReason.UNKNOWN_COMP_ID, f"no session is from {quote(theirs)} to {quote(ours)}"
            )
        else:
            link.session = session
            self._authenticate(session, parse(frame, session.config.dictionary))

    def on_tick(self) -> None:
        if self._link.context.steady_ns >= self._deadline_ns:
            self._link.close(DisconnectReason.LOGON_TIMEOUT, "no Logon arrived in time")

    def log_out(self, reason: DisconnectReason, text: str) -> None:
        self._link.close(reason, text)

    def _authenticate(self, session: Session, logon: Message) -> None:
        link = self._link
        late = check_sending_time(logon, link.context)
        if logon.fields.get(8) != session.config.dictionary.begin_string:
            link.close(DisconnectReason.WRONG_BEGIN_STRING, wrong_begin_string(logon, session.config))
        elif not is_authentic(logon, session.config.password):
            link.close(DisconnectReason.BAD_PASSWORD, "the password is wrong or missing")
        elif session.link is not None:
            link.close(DisconnectReason.ALREADY_LOGGED_ON, f"the session is in use by {session.link.peer}")
        elif late is not None:
            link.close(DisconnectReason.BAD_SENDING_TIME, late.text)
        else:
            self._admit(session, logon)

    def _admit(self, session: Session, logon: Message) -> None:
        link = self._link
        application = link.context.application
        session.route = reverse_route(logon, session.config.dictionary, SUB_ID_TAGS)
        link.attach(session)
        seq = sequence_number(logon)
        fault = find_fault(logon, link.context.limits)
        resets = (
            fault is None
            and seq == 1
            and (logon.fields.get(141) == "Y" or application.starts_new_day(session))
        )
        unwritten = session.ledger.reset() if resets else []
        session.ledger.record_inbound(masked_frame(logon))
        if fault is not None:
            link.refuse(DisconnectReason.INVALID_LOGON, fault)
        elif seq < session.next_in:
            link.refuse(DisconnectReason.SEQUENCE_TOO_LOW, too_low(session.next_in, seq))
        else:
            answer_logon(session, logon, unwritten)
            state = Established(link, session, logon)
            link.state = state
            link.logged_on = True
            state.inbound.count(seq)
            application.on_logon(session)
