"""Put a logged-on peer's messages in sequence, and act on each."""

from sessions.checks import check_duplicate, too_low
from sessions.gaps import Gaps
from sessions.link import Link
from sessions.message import (
    HEARTBEAT,
    REJECT,
    RESEND_REQUEST,
    SEQUENCE_RESET,
    SESSION_TYPES,
    TEST_REQUEST,
    Message,
    Problem,
)
from sessions.reasons import DisconnectReason, RejectReason
from sessions.recovery import Recovery
from sessions.session import Session


class Inbound:
    """The sequence rules, which are the same for an acceptor and an initiator."""

    def __init__(self, link: Link, session: Session, gaps: Gaps, recovery: Recovery | None) -> None:
        self._link = link
        self._session = session
        self._ledger = session.ledger
        self._gaps = gaps
        self._recovery = recovery

    def accept(self, seq: int, message: Message) -> None:
        msg_type = message.msg_type
        if msg_type == RESEND_REQUEST and message.problem is None:
            self._serve_resend(seq, message)
        elif msg_type == SEQUENCE_RESET and message.fields.get(123) != "Y":
            self._move_sequence(message)  # Reset mode ignores its own number
        elif seq == self._ledger.next_in:
            self._process(message)
        elif seq > self._ledger.next_in:
            self._gaps.hold(seq, message)
        elif message.fields.get(43) != "Y":
            self._link.refuse(DisconnectReason.SEQUENCE_TOO_LOW, too_low(self._ledger.next_in, seq))
        elif not self._session.config.lenient:
            self._reject(message, check_duplicate(message))
        if self._gaps.held:
            self._process_held()
        if self._recovery is not None:
            self._recovery.advance()

    def count(self, seq: int) -> None:
        """Account for the number of a message that was acted on without waiting its turn."""
        if seq == self._ledger.next_in:
            self._ledger.next_in += 1
        elif seq > self._ledger.next_in and self._link.reason is None:
            self._gaps.hold(seq, None)

    def _process(self, message: Message) -> None:
        self._ledger.next_in += 1
        problem = message.problem
        if problem is None and message.fields.get(43) == "Y" and not self._session.config.lenient:
            problem = check_duplicate(message)
        if problem is not None:
            self._reject(message, problem)
        elif message.msg_type not in SESSION_TYPES:
            self._link.context.application.on_message(self._session, message)
        elif message.msg_type == TEST_REQUEST:
            test_id = message.fields.get(112)
            self._session.send(HEARTBEAT, f"112={test_id}\x01" if test_id else "", self._session.route)
        elif message.msg_type == SEQUENCE_RESET:
            self._move_sequence(message)
        elif message.msg_type == REJECT:
            self._link.context.application.on_peer_reject(self._session, message)
        elif message.msg_type == HEARTBEAT and self._recovery is not None:
            self._recovery.on_heartbeat(message.fields.get(112))

    def _process_held(self) -> None:
        while self._link.reason is None and self._ledger.next_in in self._gaps.held:
            message = self._gaps.take(self._ledger.next_in)
            if message is None:
                self._ledger.next_in += 1
            else:
                self._process(message)

    def _serve_resend(self, seq: int, request: Message) -> None:
        """Theirs is served at once, whatever its number, or two sides with gaps would wait on each other."""
        if request.fields.get(43) == "Y" and (seq < self._ledger.next_in or seq in self._gaps.held):
            return
        first = int(request.fields.get(7, "0"))
        last = int(request.fields.get(16, "0"))
        newest = self._ledger.next_out - 1
        if not 1 <= first <= newest:
            text = f"BeginSeqNo(7) is {first}, and the messages sent are 1 to {newest}"
            self._session.reject(request, RejectReason.VALUE_INCORRECT, 7, text)
        elif last != 0 and last < first:
            text = f"EndSeqNo(16) is {last}, below BeginSeqNo(7) {first}"
            self._session.reject(request, RejectReason.VALUE_INCORRECT, 16, text)
        else:
            self._link.resend(first, min(last or newest, newest))
            if self._recovery is not None:
                self._recovery.start_over()
        self.count(seq)

    def _move_sequence(self, message: Message) -> None:
        if message.problem is not None:
            self._reject(message, message.problem)
            return
        new_seq = int(message.fields.get(36, "0"))
        if new_seq < self._ledger.next_in:
            text = f"NewSeqNo(36) is {new_seq}, below the next number expected, {self._ledger.next_in}"
            self._session.reject(message, RejectReason.VALUE_INCORRECT, None, text)
        else:
            self._gaps.skip(self._ledger.next_in, new_seq)
            self._ledger.next_in = new_seq
            if self._recovery is not None:
                self._recovery.start_over()

    def _reject(self, message: Message, problem: Problem | None) -> None:
        if problem is None:
            return
        self._session.reject(message, problem.reason, problem.tag, problem.text)
        if problem.reason == RejectReason.SENDING_TIME_ACCURACY:
            self._link.state.log_out(DisconnectReason.BAD_SENDING_TIME, problem.text)
