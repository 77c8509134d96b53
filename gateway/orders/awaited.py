"""Hold a bulk message's acknowledgement until each of its bids and offers has been answered."""

from gateway.fix.acknowledgements import Acknowledgement
from gateway.fix.bulk import Quote
from gateway.model.reasons import Refusal


class Tally:
    """One bulk message's open questions. Reading the message is one of them, so that it is read in full."""

    def __init__(self, acknowledgement: Acknowledgement, quotes: list[Quote]) -> None:
        self.acknowledgement = acknowledgement
        self.unanswered = 1
        self._quotes = quotes

    def count_down(self) -> None:
        self.unanswered -= 1
        if self.unanswered == 0:
            self.acknowledgement.accept(self._quotes)


class AwaitedQuotes:
    def __init__(self) -> None:
        self._by_name: dict[tuple[str, str], tuple[Tally, Quote]] = {}

    def expect(self, client: str, name: str, tally: Tally, quote: Quote) -> None:
        tally.unanswered += 1
        self._by_name[client, name] = (tally, quote)

    def answer(self, client: str, name: str, refusal: Refusal | None) -> None:
        """Harmless for a name that no bulk message waits on."""
        awaited = self._by_name.pop((client, name), None)
        if awaited is None:
            return
        tally, quote = awaited
        if refusal is not None:
            tally.acknowledgement.refusals[quote] = refusal
        tally.count_down()
