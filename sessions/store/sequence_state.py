"""A session's stored state: its sequence numbers, the open batch's frames, and what was never written."""

from collections import deque
from collections.abc import Iterator
from typing import Any, Final

from sessions.store.batch import Batch, Traffic
from sessions.store.counters import Counters
from sessions.store.history import History

_new_tuple: Final[Any] = tuple.__new__  # a NamedTuple's own constructor is interpreted


class SequenceState:
    """A sent number is *unwritten* until a socket takes it, and a reset carries unwritten reports over.

    `changed` and `unreleased` are the engine's. The state adds itself to the first to join the open batch,
    and searches the second for frames that are sealed but not yet in the history.
    """

    def __init__(
        self, name: str, history: History, changed: "dict[SequenceState, None]", unreleased: deque[Batch]
    ) -> None:
        self.name = name
        self.epoch = 0
        self.next_in = 1
        self.next_out = 1
        self._history = history
        self._changed = changed
        self._unreleased = unreleased
        self._unwritten: list[tuple[int, int]] = []
        self._traffic: list[Traffic] = []  # the open batch's: one, and another after each renumbering
        self._new_frames: list[bytes] = []  # the newest frames, not yet counted as unwritten

    def restore(self, counters: Counters) -> None:
        self.epoch = counters.epoch
        self.next_in = counters.next_in
        self.next_out = counters.next_out
        self._unwritten = [(first, last) for first, last in counters.unwritten]

    def record_inbound(self, frame: bytes) -> None:
        self._open_traffic().inbound.append(frame)

    def record_outbound(self, frame: bytes) -> None:
        """Store the frame that carries `next_out`."""
        self._open_traffic().outbound.append(frame)
        self._new_frames.append(frame)
        self.next_out += 1

    def mask_newest(self, masked: bytes) -> None:
        """Store `masked` in place of the frame just recorded, which still goes to the link as it is."""
        self._traffic[-1].outbound[-1] = masked

    def sent(self, seq: int) -> bytes | None:
        if not 1 <= seq < self.next_out:
            return None
        for traffic in self._uncommitted():
            if 0 <= seq - traffic.first_seq < len(traffic.outbound):
                return traffic.outbound[seq - traffic.first_seq]
        return dict(self._history.sent(self.name, self.epoch, seq, seq)).get(seq)

    def renumber(self, next_in: int, next_out: int) -> None:
        assert next_out >= self.next_out, "within an epoch, a number must never carry two messages"
        self.take_new_frames()
        self.next_in = next_in
        self.next_out = next_out
        self._begin_traffic()

    def take_new_frames(self) -> list[bytes]:
        """The frames since the last call, which end just before `next_out`. They now count as unwritten."""
        frames = self._new_frames
        if not frames:
            return []
        self._new_frames = []
        first = self.next_out - len(frames)
        if self._unwritten and self._unwritten[-1][1] == first - 1:
            first = self._unwritten.pop()[0]
        self._unwritten.append((first, self.next_out - 1))
        return frames

    def mark_written(self, epoch: int, first: int, last: int) -> None:
        if epoch != self.epoch:
            return
        remaining: list[tuple[int, int]] = []
        for low, high in self._unwritten:
            if low < first:
                remaining.append((low, min(high, first - 1)))
            if high > last:
                remaining.append((max(low, last + 1), high))
        if remaining != self._unwritten:
            self._unwritten = remaining
            self._changed[self] = None

    def unwritten_frames(self) -> list[bytes]:
        """The frames of this epoch that no socket is known to have taken."""
        self.take_new_frames()
        frames: dict[int, bytes] = {}
        for first, last in self._unwritten:
            frames.update(self._history.sent(self.name, self.epoch, first, last))
        for traffic in self._uncommitted():
            frames.update(enumerate(traffic.outbound, traffic.first_seq))
        return [frames[seq] for seq in sorted(frames)]

    def reset(self) -> None:
        self.take_new_frames()
        self.restore(Counters(self.epoch + 1))
        self._changed[self] = None

    def seal_into(self, batch: Batch) -> None:
        self.take_new_frames()
        batch.traffic.extend(self._traffic)
        counters = (self.epoch, self.next_in, self.next_out, tuple(self._unwritten))
        batch.counters[self.name] = _new_tuple(Counters, counters)
        self._traffic = []

    def _open_traffic(self) -> Traffic:
        if not self._traffic or self._traffic[-1].epoch != self.epoch:
            self._begin_traffic()
        return self._traffic[-1]

    def _begin_traffic(self) -> None:
        self._traffic.append(Traffic(self.name, [], self.epoch, self.next_out, []))
        self._changed[self] = None

    def _uncommitted(self) -> Iterator[Traffic]:
        sealed = [traffic for batch in self._unreleased for traffic in batch.traffic]
        for traffic in sealed + self._traffic:
            if traffic.session == self.name and traffic.epoch == self.epoch:
                yield traffic
