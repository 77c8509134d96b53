"""What the parts of one engine share."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING

from sessions.application import Application
from sessions.auth.passwords import PasswordCheck
from sessions.auth.throttle import Throttle
from sessions.config import Limits
from sessions.store.batch import Batch
from sessions.store.history import History
from sessions.store.sequence_state import SequenceState
from sessions.timestamps import format_timestamp

if TYPE_CHECKING:
    from sessions.protocol.link import Link


class Context:
    """The time, the collaborators, and what the open batch has touched. Dicts serve as ordered sets."""

    def __init__(self, application: Application, history: History, limits: Limits) -> None:
        self.application = application
        self.history = history
        self.limits = limits
        self.sending_time_tolerance_ns = limits.sending_time_tolerance_ns
        self.now_ns = 0
        self.steady_ns = 0  # for timers: it stands still when the wall clock steps back
        self.sending_time = format_timestamp(0)
        self.links: dict[Link, None] = {}
        self.pending_links: dict[Link, None] = {}  # not logged on yet, oldest first
        self.throttle = Throttle(limits)
        self.password_checks: dict[str, PasswordCheck] = {}  # unanswered, by source
        self.new_password_checks: list[PasswordCheck] = []  # not yet taken by the driver
        self.touched_links: dict[Link, None] = {}
        self.changed_sequences: dict[SequenceState, None] = {}
        self.unreleased: deque[Batch] = deque()  # sealed, and not yet in the history

    def set_time(self, now_ns: int) -> None:
        self.steady_ns += max(0, now_ns - self.now_ns)
        self.now_ns = now_ns
        self.sending_time = format_timestamp(now_ns)
