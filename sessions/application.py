"""What the engine tells, and asks, the program that uses it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sessions.message import Message, Problem
from sessions.reasons import DisconnectReason

if TYPE_CHECKING:
    from sessions.session import Session


class Application:
    """Override what you need. Calls come inside a batch, and an exception from one stops the server."""

    def on_logon(self, session: Session) -> None:
        """The Logon has been answered."""

    def on_logout(self, session: Session, reason: DisconnectReason) -> None:
        """A logged-on link ended, for any reason. What is sent now waits for the peer's return."""

    def on_message(self, session: Session, message: Message) -> None:
        """A valid application message arrived, in sequence."""

    def starts_new_day(self, session: Session) -> bool:
        """Whether an authenticated Logon numbered 1, without 141=Y, resets both sequence numbers."""
        return False

    def on_disconnect(
        self, peer: str, session: Session | None, reason: DisconnectReason, detail: str
    ) -> None:
        """Any link ended. `session` is the one it held or asked for; `detail` is safe to log."""

    def on_reject(self, session: Session, message: Message, problem: Problem) -> None:
        """A Reject(3) was sent. Passwords in `message` are masked."""

    def on_gap(self, session: Session) -> None:
        """A ResendRequest(2) was sent."""
