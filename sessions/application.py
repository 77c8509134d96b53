"""The callbacks through which the engine reaches the program that uses it."""

# Not compiled: plain Python cannot subclass a compiled class, and users subclass this one.

from __future__ import annotations

from typing import TYPE_CHECKING

from sessions.codec.message import Message, Problem
from sessions.reasons import DisconnectReason

if TYPE_CHECKING:
    from sessions.protocol.session import Session


class Application:
    """Override what you need. Calls come inside a batch, and an exception from one stops the server."""

    def on_logon(self, session: Session) -> None:
        """The Logon has been answered."""

    def on_logout(self, session: Session, reason: DisconnectReason) -> None:
        """A logged-on link ended, for any reason. What is sent now waits for the peer's return."""

    def on_message(self, session: Session, message: Message) -> None:
        """A valid application message arrived, in sequence."""

    def starts_new_day(self, session: Session) -> object:
        """Whether an authenticated Logon numbered 1, without 141=Y, resets both sequence numbers.

        An initiator asks before each of its Logons, and on any true value resets, by default with 141=Y.
        """
        return False

    def on_reset(self, session: Session) -> None:
        """A new epoch has begun. Nothing that an initiator sent before it will be sent again."""

    def on_recovered(self, session: Session) -> None:
        """An initiator and its peer each have all that the other has sent since the last reset."""

    def on_dial_failed(self, session: Session, cause: str) -> None:
        """An initiator's attempt ended without a logon. `cause` is safe to log."""

    def on_peer_reject(self, session: Session, message: Message) -> None:
        """A Reject(3) arrived, in sequence. `session.sent_message` finds what its RefSeqNum(45) names."""

    def on_disconnect(
        self, peer: str, session: Session | None, reason: DisconnectReason, detail: str
    ) -> None:
        """Any link ended. `session` is the one it held or asked for; `detail` is safe to log."""

    def on_reject(self, session: Session, message: Message, problem: Problem) -> None:
        """A Reject(3) was sent. Passwords in `message` are masked."""

    def on_gap(self, session: Session) -> None:
        """A ResendRequest(2) was sent."""
