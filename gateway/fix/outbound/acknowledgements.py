"""The one answer to a bulk message or its cancel: a MassQuoteAcknowledgement."""

from itertools import groupby
from typing import Final

from gateway.fix import tags
from gateway.fix.codes import SIDE_CODES
from gateway.fix.inbound.bulk import Quote
from gateway.fix.outbound.report_text import route_back
from gateway.fix.outbound.rows import Acknowledgement, QuoteLine
from gateway.model.reasons import Refusal
from sessions.message import Message
from sessions.session import Session
from sessions.wire import text_field

_ACCEPTED: Final = "0"
_REJECTED: Final = "5"


def start_acknowledgement(session: Session, request: Message) -> Acknowledgement:
    return Acknowledgement(
        session.name, request.fields[tags.QUOTE_ID], route_back(request, session.route), []
    )


def line_for(quote: Quote) -> QuoteLine:
    return QuoteLine(quote.set_id, quote.entry_id, SIDE_CODES[quote.terms.side])


def send_accepted(session: Session, acknowledgement: Acknowledgement) -> None:
    """Lists those of the message's bids and offers that were refused."""
    refused = [line for line in acknowledgement.lines if line.refusal]
    sets = [
        _set_text(set_id, list(lines)) for set_id, lines in groupby(refused, key=lambda line: line.set_id)
    ]
    _send(session, acknowledgement, _ACCEPTED, f"296={len(sets)}\x01{''.join(sets)}" if sets else "")


def send_cancelled(session: Session, acknowledgement: Acknowledgement, cancel_type: str) -> None:
    """QuoteStatus(297) numbers the kinds of cancel as QuoteCancelType(298) does."""
    _send(session, acknowledgement, cancel_type, "")


def send_rejected(session: Session, acknowledgement: Acknowledgement, refusal: Refusal) -> None:
    _send(session, acknowledgement, _REJECTED, text_field(refusal.text))


def _send(session: Session, acknowledgement: Acknowledgement, status: str, particulars: str) -> None:
    session.send(
        "b", f"117={acknowledgement.quote_id}\x01297={status}\x01{particulars}", acknowledgement.route
    )


def _set_text(set_id: str, lines: list[QuoteLine]) -> str:
    entries = [f"299={line.entry_id}\x0154={line.side}\x01{text_field(line.refusal)}" for line in lines]
    return f"302={set_id}\x01295={len(lines)}\x01{''.join(entries)}"
