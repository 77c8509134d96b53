"""The one answer to a bulk message or its cancel: a MassQuoteAcknowledgement."""

from itertools import groupby
from typing import Final

from gateway.fix import tags
from gateway.fix.bulk import Quote
from gateway.fix.codes import SIDE_CODES
from gateway.fix.report_text import route_back
from gateway.model.reasons import Refusal
from sessions.message import Message
from sessions.session import Session
from sessions.wire import text_field

_ACCEPTED: Final = "0"
_REJECTED: Final = "5"


class Acknowledgement:
    def __init__(self, session: Session, request: Message) -> None:
        self.quote_id = request.fields[tags.QUOTE_ID]
        self.refusals: dict[Quote, Refusal] = {}
        self._session = session
        self._header = route_back(request, session.route)

    def accept(self, quotes: list[Quote]) -> None:
        """Lists those of the message's quotes that were refused."""
        refused = [quote for quote in quotes if quote in self.refusals]
        sets = [
            _set_text(set_id, [self._entry_text(quote) for quote in members])
            for set_id, members in groupby(refused, key=lambda quote: quote.set_id)
        ]
        self._send(_ACCEPTED, f"296={len(sets)}\x01{''.join(sets)}" if sets else "")

    def cancelled(self, cancel_type: str) -> None:
        """QuoteStatus(297) numbers the kinds of cancel as QuoteCancelType(298) does."""
        self._send(cancel_type, "")

    def reject(self, refusal: Refusal) -> None:
        self._send(_REJECTED, text_field(refusal.text))

    def _entry_text(self, quote: Quote) -> str:
        side = SIDE_CODES[quote.terms.side]
        return f"299={quote.entry_id}\x0154={side}\x01{text_field(self.refusals[quote].text)}"

    def _send(self, status: str, particulars: str) -> None:
        self._session.send("b", f"117={self.quote_id}\x01297={status}\x01{particulars}", self._header)


def _set_text(set_id: str, entries: list[str]) -> str:
    return f"302={set_id}\x01295={len(entries)}\x01{''.join(entries)}"
