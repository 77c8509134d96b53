"""Where each session's sent messages are, at one entry per several hundred messages."""

from typing import Final

from gateway.journal.records import Position, Stretch, Traffic

# A resend reads a whole stretch in one step, so these bound its pause.
STRETCH_MESSAGES: Final = 1000
STRETCH_COST_BYTES: Final = 4 * 1024 * 1024
MIN_RECORD_COST_BYTES: Final = 16 * 1024  # a small record takes about as long to fetch as this
EPOCHS_KEPT: Final = 8


class SentIndex:
    __slots__ = ("stretches",)

    def __init__(self, stretches: dict[str, dict[int, list[Stretch]]]) -> None:
        self.stretches = stretches

    def find(self, session: str, epoch: int) -> list[Stretch] | None:
        epochs = self.stretches.get(session)
        return None if epochs is None else epochs.get(epoch)

    def link(self, traffic: Traffic) -> Position | None:
        """The latest record with output in this session and epoch."""
        stretches = self.find(traffic.session, traffic.epoch) if traffic.outbound else None
        return stretches[-1].end if stretches else None

    def add(self, traffic: Traffic, position: Position, record_bytes: int) -> None:
        count = len(traffic.outbound)
        if count == 0:
            return
        first_seq = traffic.first_seq
        last_seq = first_seq + count - 1
        cost_bytes = max(record_bytes, MIN_RECORD_COST_BYTES)
        stretches = self.find(traffic.session, traffic.epoch)
        if stretches is None:
            stretches = self._begin_epoch(traffic.session, traffic.epoch)
        else:
            latest = stretches[-1]
            last_seq = max(last_seq, latest.last_seq)
            messages, spent_bytes = latest.messages, latest.cost_bytes
            if messages < STRETCH_MESSAGES and spent_bytes < STRETCH_COST_BYTES:
                latest.last_seq = last_seq
                latest.end = position
                latest.messages = messages + count
                latest.cost_bytes = spent_bytes + cost_bytes
                return
        stretches.append(Stretch(first_seq, last_seq, position, count, cost_bytes))

    def forget_before(self, number: int) -> None:
        """Drop what lies wholly in deleted records."""
        for session, epochs in list(self.stretches.items()):
            for epoch, stretches in list(epochs.items()):
                if stretches[0].end.number < number:
                    stretches[:] = [stretch for stretch in stretches if stretch.end.number >= number]
                if not stretches:
                    del epochs[epoch]
            if not epochs:
                del self.stretches[session]

    def _begin_epoch(self, session: str, epoch: int) -> list[Stretch]:
        epochs = self.stretches.setdefault(session, {})
        if len(epochs) >= EPOCHS_KEPT:
            del epochs[min(epochs)]
        return epochs.setdefault(epoch, [])
