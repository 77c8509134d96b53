"""Holds a bulk message's acknowledgement until each of its bids and offers has been answered."""

from gateway.fix.outbound.rows import Acknowledgement, QuoteLine
from gateway.fix.outbound.writer import QUOTES_ACCEPTED, Writer
from gateway.model.dirty_rows import DirtyRows
from gateway.model.reasons import Refusal


class QuoteAcks:
    def __init__(self, writers: dict[str, Writer]) -> None:
        self._writers = writers
        self._by_cl_ord_id: dict[tuple[str, str], tuple[Acknowledgement, QuoteLine]] = {}
        self.dirty: DirtyRows[str, Acknowledgement] = DirtyRows()

    def expect(self, acknowledgement: Acknowledgement, line: QuoteLine) -> None:
        self._by_cl_ord_id[acknowledgement.client, line.awaited] = (acknowledgement, line)

    def send_or_hold(self, acknowledgement: Acknowledgement) -> None:
        """Call once the whole message is read."""
        awaited = [line.awaited for line in acknowledgement.lines if line.awaited]
        if awaited:
            acknowledgement.key = acknowledgement.key or awaited[0]
            self.dirty.put(acknowledgement.key, acknowledgement)
        else:
            self._writers[acknowledgement.client].acknowledge_quotes(acknowledgement, QUOTES_ACCEPTED)
            if acknowledgement.key:
                self.dirty.delete(acknowledgement.key)

    def answer(self, client: str, cl_ord_id: str, refusal: Refusal | None) -> None:
        """Does nothing for a ClOrdID that no bulk message waits on."""
        awaited = self._by_cl_ord_id.pop((client, cl_ord_id), None) if self._by_cl_ord_id else None
        if awaited is None:
            return
        acknowledgement, line = awaited
        line.awaited = ""
        if refusal is not None:
            line.refusal = refusal.text
        if acknowledgement.key:
            self.send_or_hold(acknowledgement)

    def restore(self, acknowledgements: list[Acknowledgement]) -> None:
        for acknowledgement in acknowledgements:
            for line in acknowledgement.lines:
                if line.awaited:
                    self.expect(acknowledgement, line)
