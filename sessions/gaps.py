"""Recover messages that the peer sent and we missed."""

from typing import Final

from sessions.context import Context
from sessions.message import RESEND_REQUEST, Message
from sessions.session import Session
from sessions.timestamps import SECOND_NS

# A peer may send NextExpectedMsgSeqNum(789) and not act on ours, so it is soon asked in the usual way.
_UNASKED_PATIENCE_NS: Final = 2 * SECOND_NS


class Gaps:
    """Asks once for a gap, and holds what arrives beyond it.

    A message past the queue's limits is dropped, not lost: its number stays open, so it is sent again.
    """

    def __init__(self, session: Session, context: Context, patience_ns: int) -> None:
        self.held: dict[int, Message | None] = {}  # None for a message that was acted on at once
        self._session = session
        self._context = context
        self._patience_ns = patience_ns
        self._unasked = False
        self._held_bytes = 0
        self._highest_seen = 0
        self._asked_through = 0
        self._waiting_for = 0
        self._waiting_since_ns = 0

    @property
    def open(self) -> bool:
        return self._session.next_in <= self._highest_seen

    def await_resend(self, logon_seq: int) -> None:
        """Our Logon's 789 has told the peer what we lack below its own, so no ResendRequest is due."""
        self._asked_through = logon_seq
        self._unasked = True
        self._start_waiting()

    def hold(self, seq: int, message: Message | None) -> None:
        limits = self._context.limits
        size = 0 if message is None else len(message.raw)
        if (
            seq not in self.held
            and len(self.held) < limits.max_queued_messages
            and self._held_bytes + size <= limits.max_queued_bytes
        ):
            self.held[seq] = message
            self._held_bytes += size
        self._highest_seen = max(self._highest_seen, seq)
        if self._session.next_in > self._asked_through:
            self._ask()

    def take(self, seq: int) -> Message | None:
        message = self.held.pop(seq)
        if message is not None:
            self._held_bytes -= len(message.raw)
        return message

    def skip(self, first: int, stop: int) -> None:
        """Drop what a SequenceReset from `first` to `stop` has passed over."""
        candidates = list(range(first, stop)) if stop - first < len(self.held) else list(self.held)
        for seq in candidates:
            if seq < stop and seq in self.held:
                self.take(seq)

    def on_tick(self) -> None:
        """Ask again if an open gap has stopped closing, as when the resend was itself garbled."""
        if not self.open:
            return
        patience_ns = _UNASKED_PATIENCE_NS if self._unasked else self._patience_ns
        if self._session.next_in != self._waiting_for:
            self._start_waiting()
        elif self._context.steady_ns - self._waiting_since_ns >= patience_ns:
            self._ask()

    def _ask(self) -> None:
        session = self._session
        self._asked_through = self._highest_seen
        self._unasked = False
        self._start_waiting()
        session.send(RESEND_REQUEST, f"7={session.next_in}\x0116=0\x01", session.route)
        self._context.application.on_gap(session)

    def _start_waiting(self) -> None:
        self._waiting_for = self._session.next_in
        self._waiting_since_ns = self._context.steady_ns
