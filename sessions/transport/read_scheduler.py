"""Share the loop between connections, and say when a batch has grown enough."""

from time import monotonic_ns
from typing import TYPE_CHECKING, Final

from sessions.config import Limits
from sessions.timestamps import SECOND_NS

if TYPE_CHECKING:
    from sessions.transport.connection import Connection

_CONTENDED_FOR_NS: Final = SECOND_NS // 10
_NEVER_NS: Final = 2**61


class ReadScheduler:
    """A lone sender is read a batch at a time. Beside others it gets short turns, with a poll between them.

    A batch stays open for further turns, which saves commits, but not for long once someone awaits it.
    """

    def __init__(self, limits: Limits) -> None:
        self.backlog: dict[Connection, None] = {}  # those with input left over, in order
        self.contended = False
        self._batch_bytes = limits.max_batch_input_bytes
        self._turn_bytes = min(limits.max_turn_input_bytes, limits.max_batch_input_bytes)
        self._last_sender: Connection | None = None
        self._contended_until_ns = 0
        self._opened_ns = 0
        self._due_ns = 0
        self._commit_ns = 0  # how long the last one took

    def open_batch(self) -> None:
        self._opened_ns = monotonic_ns()
        self._due_ns = _NEVER_NS
        self.contended = self._opened_ns < self._contended_until_ns

    def committed(self, started_ns: int) -> None:
        self._commit_ns = monotonic_ns() - started_ns

    def give(self, connection: "Connection") -> None:
        """Let it put one turn's input into the open batch."""
        if connection is not self._last_sender:
            if self._last_sender is not None:
                self._contended_until_ns = self._opened_ns + _CONTENDED_FOR_NS
                self.contended = True
            self._last_sender = connection
        connection.read(self._turn_bytes if self.contended else self._batch_bytes, self._batch_bytes)
        if connection.has_input:
            self.backlog[connection] = None
            if connection.batch_input_bytes >= self._batch_bytes:
                self.hurry()
        else:
            self.backlog.pop(connection, None)
            # Half a commit's time for each turn it took: the backlog moves however slow the disk is.
            read_scheduler = 1 + connection.batch_input_bytes // self._turn_bytes
            self._due_ns = min(self._due_ns, self._opened_ns + read_scheduler * self._commit_ns // 2)

    def hurry(self) -> None:
        """The open batch is to wait for no further turn."""
        self._due_ns = 0

    def is_batch_due(self) -> bool:
        return not self.backlog or monotonic_ns() >= self._due_ns

    def can_give(self) -> bool:
        """Whether the open batch has room for any of the backlog. Ask after a round of turns."""
        return any(connection.batch_input_bytes < self._batch_bytes for connection in self.backlog)

    def forget(self, connection: "Connection") -> None:
        self.backlog.pop(connection, None)
        if connection is self._last_sender:
            self._last_sender = None
