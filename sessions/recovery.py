"""Find out when an initiator and its peer each have all that the other sent."""

from sessions.gaps import Gaps
from sessions.link import Link
from sessions.message import TEST_REQUEST
from sessions.session import Session


class Recovery:
    """A TestRequest is answered in its turn, and the answer is read in its turn.

    So one round trip proves that no gap lies before either message.
    """

    def __init__(self, link: Link, session: Session, gaps: Gaps, patience_ns: int) -> None:
        self.done = False
        self._link = link
        self._session = session
        self._gaps = gaps
        self._patience_ns = patience_ns
        self._test_id = ""
        self._answered = False
        self._asked_at_ns = 0

    def start_over(self) -> None:
        """A gap fill, in either direction, may have passed over the TestRequest or its answer."""
        self._test_id = ""
        self._answered = False

    def on_heartbeat(self, test_id: str | None) -> None:
        if test_id == self._test_id:
            self._answered = True

    def advance(self) -> None:
        link, session = self._link, self._session
        if self.done or self._gaps.open or link.reason is not None or link.logout_sent:
            return
        context = link.context
        if self._answered:
            self.done = link.recovered = True
            context.application.on_recovered(session)
        elif not self._test_id or context.steady_ns - self._asked_at_ns >= self._patience_ns:
            # A repeat keeps its ID, so that an answer delayed by a long backlog still counts.
            self._test_id = self._test_id or f"recovery-{session.next_out}"
            self._asked_at_ns = context.steady_ns
            session.send(TEST_REQUEST, f"112={self._test_id}\x01", session.route)
