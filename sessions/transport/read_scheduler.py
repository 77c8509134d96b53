"""Share the event loop between connections, and decide when the open batch is committed.

Two aims conflict. A commit costs a disk sync, so throughput wants large batches. But nothing is
answered until its batch commits, so a client with one order should not wait behind another's flood.

Input is therefore read in turns. While only one connection is sending, its turn is a whole batch's
worth (`max_batch_input_bytes`). Once the sender changes, the loop counts as contended for the next
100 ms, and a turn shrinks to `max_turn_input_bytes`. A connection with input left after its turn
joins the backlog and its socket is paused, so TCP pushes back on the peer. The backlog is served
round-robin, and the loop polls the sockets between rounds so that a newcomer gets in promptly.

The batch stays open across rounds, which saves commits, until one of these makes it due:

- The backlog is empty.
- A connection has used its whole allowance for the batch, and has more.
- Something other than input, such as a timer or the application, has joined the batch.
- A connection whose input has all been read has waited long enough. That is half the duration of
  the last commit for each turn's worth of its input, counted from when the batch opened. So a light
  sender waits little, and the backlog still gets a share of the time however slow the disk is.
"""

from time import monotonic_ns
from typing import Final

from sessions.config import Limits
from sessions.timestamps import SECOND_NS

_CONTENDED_FOR_NS: Final = SECOND_NS // 10
_NEVER_NS: Final = 2**61


class Reader:
    """What the scheduler needs of a connection. A base class, as compiled calls to a Protocol are slow."""

    def __init__(self) -> None:
        self.batch_input_bytes = 0  # what it has put into the open batch

    @property
    def has_input(self) -> bool:
        raise NotImplementedError

    def read(self, turn_bytes: int, batch_bytes: int) -> None:
        """Put input into the open batch: at most `turn_bytes` now, and `batch_bytes` in all."""
        raise NotImplementedError


class ReadScheduler:
    def __init__(self, limits: Limits) -> None:
        self.backlog: dict[Reader, None] = {}  # those with input left over, in order
        self.contended = False
        self._batch_bytes = limits.max_batch_input_bytes
        self._turn_bytes = min(limits.max_turn_input_bytes, limits.max_batch_input_bytes)
        self._last_sender: Reader | None = None
        self._contended_until_ns = 0
        self._opened_ns = 0
        self._due_ns = 0
        self._last_commit_took_ns = 0

    def open_batch(self) -> None:
        self._opened_ns = monotonic_ns()
        self._due_ns = _NEVER_NS
        self.contended = self._opened_ns < self._contended_until_ns

    def committed(self, started_ns: int) -> None:
        self._last_commit_took_ns = monotonic_ns() - started_ns

    def give_turn(self, reader: Reader) -> None:
        if reader is not self._last_sender:
            if self._last_sender is not None:
                self._contended_until_ns = self._opened_ns + _CONTENDED_FOR_NS
                self.contended = True
            self._last_sender = reader
        reader.read(self._turn_bytes if self.contended else self._batch_bytes, self._batch_bytes)
        if reader.has_input:
            self.backlog[reader] = None
            if reader.batch_input_bytes >= self._batch_bytes:
                self.make_batch_due()
        else:
            self.backlog.pop(reader, None)
            turns = 1 + reader.batch_input_bytes // self._turn_bytes
            self._due_ns = min(self._due_ns, self._opened_ns + turns * self._last_commit_took_ns // 2)

    def make_batch_due(self) -> None:
        self._due_ns = 0

    def is_batch_due(self) -> bool:
        return not self.backlog or monotonic_ns() >= self._due_ns

    def batch_has_room(self) -> bool:
        """Whether the open batch can take any of the backlog. Valid only after a round of turns."""
        return any(reader.batch_input_bytes < self._batch_bytes for reader in self.backlog)

    def forget(self, reader: Reader) -> None:
        self.backlog.pop(reader, None)
        if reader is self._last_sender:
            self._last_sender = None
