"""Runs of numbered messages on their way to a socket: held in memory, or streamed from the history."""

from collections.abc import Iterator
from typing import Final

from sessions.codec.message import REJECT, SESSION_TYPES
from sessions.protocol.context import Context
from sessions.protocol.header import HeaderWriter, SentMessage

SLICE_MESSAGES: Final = 256


class Chunk:
    """Bytes that cover the numbers `first` to `last`."""

    __slots__ = ("data", "epoch", "first", "last", "pinned")

    def __init__(self, epoch: int, first: int, last: int, data: bytes) -> None:
        self.epoch = epoch
        self.first = first
        self.last = last
        self.data = data
        self.pinned = False  # it differs from what is stored, so it must stay in memory


class Replay:
    """Covers `first` to `last` exactly once, a slice at a time.

    A resend marks messages as duplicates and gap-fills session messages. Otherwise this is live
    output that outgrew memory, and it goes out as stored.
    """

    def __init__(self, session: str, epoch: int, first: int, last: int, is_resend: bool) -> None:
        self.session = session
        self.epoch = epoch
        self.first = first  # the lowest number not covered yet
        self.last = last
        self.is_resend = is_resend
        self._stored: Iterator[tuple[int, bytes]] | None = None

    def absorb(self, chunk: Chunk) -> bool:
        """Grow to cover `chunk`, if this is unstarted live output that ends just before it."""
        if self.is_resend or self._stored is not None:
            return False
        if chunk.epoch != self.epoch or chunk.first != self.last + 1:
            return False
        self.last = chunk.last
        return True

    def next_slice(self, context: Context, header_writer: HeaderWriter, route: str) -> Chunk:
        """Read a bounded number of messages. The chunk is empty while a gap fill is still growing."""
        if self._stored is None:
            self._stored = iter(context.history.sent(self.session, self.epoch, self.first, self.last))
        now = context.sending_time
        start = self.first
        frames: list[bytes] = []
        for _ in range(SLICE_MESSAGES):
            stored = next(self._stored, None)
            if stored is None:
                if self.first <= self.last:
                    frames.append(header_writer.gap_fill(self.first, self.last + 1, now, route))
                self.first = self.last + 1
                break
            seq, frame = stored
            if self.is_resend:
                sent = SentMessage(frame)
                # A Reject may be the only answer an order gets, so it is resent like a report.
                if sent.msg_type in SESSION_TYPES and sent.msg_type != REJECT:
                    continue
                frame = header_writer.duplicate(seq, now, sent)
            if seq > self.first:
                frames.append(header_writer.gap_fill(self.first, seq, now, route))
            frames.append(frame)
            self.first = seq + 1
        return Chunk(self.epoch, start, self.first - 1, b"".join(frames))
