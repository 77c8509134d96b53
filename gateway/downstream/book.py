"""The `Book` that forwards to a venue, on a session that shares the firms' batch and journal record."""

from typing import Final

from gateway.book.protocol import BookEvents
from gateway.downstream.answers import Answers
from gateway.downstream.cl_ord_ids import read_name
from gateway.downstream.link import VenueLink, awaits_answer
from gateway.downstream.listener import Listener
from gateway.downstream.trade_memory import Packages, TradeMemory
from gateway.downstream.trades import Trades
from gateway.downstream.venue_report import VenueReport
from gateway.fix import fields as tags
from gateway.model import reasons
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.model.requests import PendingRequest
from gateway.model.terms import Terms
from gateway.model.times import NEVER
from sessions.codec.field_types import is_count
from sessions.codec.message import Message
from sessions.codec.scanning import scan

MAX_QUEUED_CHANGES: Final = 64  # for one order; a cancel may still follow that many replaces

_DOWN: Final = Refusal(reasons.BOOK_UNAVAILABLE, "the link to the book is down")
_QUEUE_FULL: Final = Refusal(
    reasons.BOOK_UNAVAILABLE, f"{MAX_QUEUED_CHANGES} changes to the order already wait for the book"
)
_FIRM_WIDE: Final = Refusal(
    reasons.NOT_AVAILABLE,
    "firm-wide trade prevention at a downstream book needs a client with one EFID, all its own",
)
_UNANSWERED: Final = Refusal(reasons.BOOK_UNAVAILABLE, "the book has not answered, and a cancel waits")
_UNKNOWN_ID: Final = "1"  # BusinessRejectReason(380)


class DownstreamBook:
    def __init__(
        self,
        link: VenueLink,
        memory: TradeMemory,
        events: BookEvents,
        listener: Listener,
        max_unanswered: int,
    ) -> None:
        self.link = link
        self._events = events
        self._listener = listener
        self._max_unanswered = max_unanswered
        self._packages = Packages(link, memory, listener)
        self._answers = Answers(link, Trades(link, memory, self._packages, listener), events, listener)

    def submit(self, order: Order) -> None:
        refusal = self._check(order)
        if refusal is None:
            self.link.send_order(order)
        else:
            self._reject(order, refusal)

    def cross(self, agency: Order, *contras: Order) -> None:
        refusal = self.link.requests.cross_refusal(len(contras))
        for order in (agency, *contras):
            refusal = refusal or self._check(order)
        if refusal is None:
            self.link.send_cross([agency, *contras])
        else:
            for order in (agency, *contras):
                self._reject(order, refusal)

    def change(self, order: Order, change: PendingRequest) -> None:
        refusal = self._check_replace(order, change.terms)
        if refusal is not None:
            self._events.change_refused(order, change, refusal)
            self.link.review(order)
        else:
            self.link.send_change(order)

    def check_queued(self, order: Order, change: PendingRequest) -> Refusal | None:
        if (refusal := self._check_replace(order, change.terms)) is not None:
            return refusal
        room = MAX_QUEUED_CHANGES + (change.terms is None)
        return _QUEUE_FULL if len(order.pending or ()) >= room else None

    def restore(self, orders: list[Order], remembered: dict[str, int]) -> None:
        for order in orders:
            if self.link.row.reconciling:
                self.link.mark_after_reset(order)
            if awaits_answer(order):
                self.link.expect(order)

    def poll_status(self) -> None:
        """With no status to ask for, an unanswered replace would keep a cancel waiting for ever."""
        for order in self.link.poll_status():
            pending = order.pending or []
            if any(each.terms is None for each in pending):
                while pending[0].terms is not None:
                    route = order.edit_route()
                    route.in_flight, route.name_in_doubt = 0, True
                    self._events.change_refused(order, pending[0], _UNANSWERED)
        self._packages.check()

    def next_due_ns(self) -> int:
        return NEVER

    def advance(self) -> None:
        """What the venue would not cancel before, it may now."""
        if self.link.is_up:
            self.link.send_waiting()

    def on_report(self, message: Message) -> None:
        """An ExecutionReport, an OrderCancelReject or a UCC."""
        fields = message.fields
        name = fields.get(tags.CL_ORD_ID, "")
        report = self._about(name, fields) or self._about(fields.get(tags.ORIG_CL_ORD_ID, ""), fields)
        if report is None:
            detail = f"35={message.msg_type}, 150={fields.get(tags.EXEC_TYPE)}, 17={fields.get(tags.EXEC_ID)}"
            self._listener.on_anomaly(self.link.name, "unknown_order", name, detail)
            return
        if message.msg_type == "8":
            self._answers.execution_report(report)
        elif message.msg_type == "9":
            self._answers.cancel_rejected(report)
        else:
            self._answers.cancel_or_correct(report)
        self.link.review(report.order)

    def on_reject(self, message: Message) -> None:
        """A session Reject or a BusinessMessageReject."""
        fields = message.fields
        seq = fields.get(tags.REF_SEQ_NUM, "")
        sent = self.link.session.sent_message(int(seq)) if is_count(seq) else None
        if sent is None:
            msg_type, names = fields.get(tags.REF_MSG_TYPE), [fields.get(tags.BUSINESS_REJECT_REF_ID, "")]
        else:
            msg_type, names = sent.msg_type, [value for tag, value in scan(sent.raw) if tag == tags.CL_ORD_ID]
        detail = f"35={message.msg_type} of our 35={msg_type}: {fields.get(tags.TEXT, '')}"
        self._listener.on_anomaly(self.link.name, "rejected_message", " ".join(names), detail)
        for name in names:
            report = self._about(name, fields)
            if report is None:
                continue
            if msg_type != "H":
                self._answers.refused(report)
            elif fields.get(tags.BUSINESS_REJECT_REASON) == _UNKNOWN_ID:
                self._answers.unknown(report)
            self.link.review(report.order)

    def _about(self, name: str, fields: dict[int, str]) -> VenueReport | None:
        numbers = read_name(self.link.row.prefix, name)
        order = None if numbers is None else self._listener.order(numbers[0])
        route = None if order is None else order.route
        if numbers is None or order is None or route is None:
            return None
        is_ours = route.book == self.link.name and numbers[1] <= route.last_request
        if not is_ours:
            return None
        return VenueReport(self.link.requests.as_ordered(order.terms, fields), order, route, numbers[1])

    def _check_replace(self, order: Order, terms: Terms | None) -> Refusal | None:
        if terms is None:
            return None
        return self.link.requests.refusal(terms, order.class_name) or (None if self.link.is_up else _DOWN)

    def _check(self, order: Order) -> Refusal | None:
        instructions = order.terms.instructions
        prevention = None if instructions is None else instructions.prevention
        if prevention is not None and prevention.firm_wide and not self._listener.is_whole_firm(order):
            return _FIRM_WIDE
        if (refusal := self.link.requests.refusal(order.terms, order.class_name)) is not None:
            return refusal
        if not self.link.is_up:
            return _DOWN
        if len(self.link.waits) >= self._max_unanswered:
            return Refusal(reasons.BOOK_UNAVAILABLE, f"{len(self.link.waits)} orders await the book's answer")
        return None

    def _reject(self, order: Order, refusal: Refusal) -> None:
        order.reject()
        self._events.rejected(order, refusal)
