"""Keep a quiet link alive, and notice a dead one."""

from sessions.codec.message import HEARTBEAT, TEST_REQUEST
from sessions.protocol.context import Context
from sessions.protocol.session import Session


class Heartbeats:
    def __init__(self, session: Session, context: Context, interval_ns: int) -> None:
        self._session = session
        self._context = context
        self._interval_ns = interval_ns
        self._patience_ns = interval_ns + interval_ns // 5  # a fifth more for transmission
        self._heard_at_ns = context.steady_ns
        self._tested_at_ns: int | None = None

    def heard(self) -> None:
        """Any sound message proves the peer alive, whatever its number."""
        self._heard_at_ns = self._context.steady_ns
        self._tested_at_ns = None

    def keep_alive(self) -> bool:
        """Send what is due. False once a TestRequest has gone unanswered."""
        if self._interval_ns == 0:
            return True
        session = self._session
        now_ns = self._context.steady_ns
        # The wait runs from the TestRequest, so a jump of the clock alone cannot end a link.
        if self._tested_at_ns is not None:
            return now_ns - self._tested_at_ns < self._patience_ns
        if now_ns - self._heard_at_ns >= self._patience_ns:
            self._tested_at_ns = now_ns
            session.send(TEST_REQUEST, f"112={self._context.sending_time}\x01", session.route)
        elif now_ns - session.sent_at_ns >= self._interval_ns:
            session.send(HEARTBEAT, "", session.route)
        return True
