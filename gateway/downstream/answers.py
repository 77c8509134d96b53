"""What each of a venue's reports means for an order. Its word is final, and may come twice or out of turn."""

from typing import Final

from msgspec.structs import replace

from gateway.book.protocol import BookEvents
from gateway.downstream.link import VenueLink
from gateway.downstream.listener import Listener
from gateway.downstream.trades import Trades, is_leg
from gateway.downstream.venue_report import VenueReport
from gateway.fix import fields as tags
from gateway.fix.outbound.events import REPRICED
from gateway.model import reasons
from gateway.model.choices import is_standing
from gateway.model.fill import Liquidity
from gateway.model.lifecycle import Status
from gateway.model.reasons import Refusal
from gateway.model.requests import PendingRequest
from gateway.model.terms import TimeInForce

# ExecType(150) and OrdStatus(39)
_FILLS: Final = ("1", "2", "F")
_WORKING: Final = ("0", "1", "5")
_PENDING: Final = ("A", "6", "E")
_ENDED: Final = ("2", "3", "4", "C")  # filled, done for day, cancelled, expired
_IMMEDIATE: Final = (TimeInForce.IOC, TimeInForce.FOK)

_NEVER_RECEIVED: Final = Refusal(reasons.BOOK_UNAVAILABLE, "the book never received the request")
_FORGOTTEN: Final = Refusal(reasons.BOOK_UNAVAILABLE, "the book no longer knows the order")


class Answers:
    def __init__(self, link: VenueLink, trades: Trades, events: BookEvents, listener: Listener) -> None:
        self._link = link
        self._trades = trades
        self._events = events
        self._listener = listener

    def execution_report(self, report: VenueReport) -> None:
        kind, transaction = report.fields.get(tags.EXEC_TYPE, ""), report.fields.get(tags.EXEC_TRANS_TYPE)
        is_bust = kind == "H" or transaction == "1"
        if kind == "I" or transaction == "3":
            self._status(report)
        elif is_bust or kind == "G" or transaction == "2":
            if not self._trades.is_repeat(report):
                self._trades.amend(report, is_bust)
        elif kind in _FILLS or _is_fill_under_status(report, kind):
            if not self._trades.is_repeat(report):
                self._accept(report)
                if not is_leg(report) and self._shows_replace(report):
                    self._replace(report)
                self._trades.fill(report)
        elif not is_leg(report) and kind not in _PENDING:
            self._event(report, kind)
        if is_leg(report):
            return
        if not report.order.is_live:
            self._follow_finished(report)
        elif not self._link.asks_status and report.status in _WORKING and report.agrees:
            self._link.mark_reconciled(report.order)

    def cancel_or_correct(self, report: VenueReport) -> None:
        """Cboe's UCC."""
        transaction = report.fields.get(tags.EXEC_TRANS_TYPE)
        if transaction not in ("1", "2"):
            self._on_anomaly(report, "unreadable", "a UCC has no ExecTransType(20) of 1 or 2")
        else:
            self._trades.amend_by_ucc(report, transaction == "1")

    def cancel_rejected(self, report: VenueReport) -> None:
        if report.request != 0:
            self.refused(report)

    def refused(self, report: VenueReport) -> None:
        """The venue turned down the request that the report names."""
        order = report.order
        refusal = report.refusal(reasons.VENUE, "the book refused it, and gave no cause")
        if report.answers_change:
            self._refuse_change(report, refusal)
        elif report.route.orphaned and report.request == report.route.last_request:
            if _is_over(report, refusal):
                self._link.release_orphan(order)
            else:
                self._on_anomaly(report, "cancel_refused", refusal.text)
                self._link.retry_later(order)
        elif report.request == 0 and order.status is Status.PENDING_NEW:
            if refusal.reason is reasons.DUPLICATE_ORDER_ID:  # of a resend: the first copy may be live
                self._link.mark_unreconciled(order)
            else:
                order.reject()
                self._events.rejected(order, refusal)

    def unknown(self, report: VenueReport) -> None:
        """Asked for a status, the venue knows no order of that name."""
        order = report.order
        if report.answers_change:
            self._refuse_change(report, _NEVER_RECEIVED)
            self._link.mark_unreconciled(order, afresh=True)
        elif report.request == report.route.known_as:
            self._end_unknown(report)

    def _end_unknown(self, report: VenueReport) -> None:
        order = report.order
        if not order.is_live:
            return
        order.edit_route().written_off = True
        if order.status is Status.PENDING_NEW:
            order.reject()
            self._events.rejected(order, _NEVER_RECEIVED)
        else:
            self._on_anomaly(report, "forgotten", "the book no longer knows a live order")
            order.cancel()
            self._events.cancelled(order, _FORGOTTEN)

    def _event(self, report: VenueReport, kind: str) -> None:
        order = report.order
        if kind == "8":
            if report.request != 0 or order.status is Status.PENDING_NEW:
                self.refused(report)
            elif order.is_live:  # the order itself, or only a second copy of it?
                self._link.mark_unreconciled(order)
        elif kind == "0":
            self._accept(report)
        elif kind in _ENDED:
            self._end(report, kind)
        elif kind == "5" and report.answers_change:
            self._accept(report)
            self._replace(report)
        elif kind == "5" or kind == "D":
            if order.is_live and report.request >= report.route.known_as + (kind == "5"):
                self._accept(report)
                if kind == "5":  # a replace that we had given up on
                    _rename(report)
                elif self._shows_replace(report):  # its own answer was lost in a reset
                    self._replace(report)
                if not self._link.asks_status:  # no status will bring what a reset lost
                    self._trades.catch_up(report)
                if order.leaves > 0:
                    self._restate(report, report.price(tags.WORKING_PRICE))
        else:
            self._on_anomaly(report, "unreadable", f"ExecType(150) {kind!r} is not acted on")
            self._link.mark_unreconciled(order)

    def _status(self, report: VenueReport) -> None:
        order, route, status = report.order, report.route, report.status
        if is_leg(report) or status == "A" or not order.is_live:
            return
        if report.fields.get(tags.POSS_RESEND) == "Y":  # from before a reset, which may have lost later news
            return
        if status == "8":
            refusal = report.refusal(reasons.UNKNOWN_ORDER, "")
            if refusal.reason is reasons.UNKNOWN_ORDER or order.status is not Status.PENDING_NEW:
                self.unknown(report)
            else:
                self.refused(report)
            return
        self._accept(report)
        if self._shows_replace(report):
            self._replace(report)
        self._trades.catch_up(report)
        if status in _ENDED:
            self._end(report, status)
        wait = self._link.waits.get(order)
        if wait is None or not order.is_live:
            return
        wait.unreconciled = False
        if (cum := report.cum) is not None and cum < order.filled:
            self._on_anomaly(report, "mismatch", f"CumQty(14) is {cum}, and {order.filled} was reported")
        if status in _WORKING and not route.in_flight:
            self._restate(report, order.adjusted_price)
        elif status in _WORKING and wait.asked_after >= route.in_flight:
            self._lost_change(report)

    def _accept(self, report: VenueReport) -> None:
        order = report.order
        if order.status is Status.PENDING_NEW:
            order.edit_route().venue_order_id = report.fields.get(tags.ORDER_ID, "")
            order.entry_liquidity = _entry_liquidity(report)
            order.accept()
            self._events.accepted(order)
        elif order.status is Status.REJECTED:
            order.revive()
            self._link.cancel_orphan(order, "the book denied it and then took it")

    def _follow_finished(self, report: VenueReport) -> None:
        """The venue may go on working an order that its client was told is over."""
        order, route = report.order, report.route
        is_working = report.status in _WORKING and report.size(tags.LEAVES_QTY) != 0
        is_restated = report.fields.get(tags.EXEC_TYPE) == "D" and not report.is_flagged_repeat
        if is_working and route.known_as < report.request == route.last_replace:
            _rename(report)  # some venues replace an order by cancelling it and starting another
            self._link.cancel_orphan(order, "the book ended it and then took its replace")
        elif not route.orphaned:
            if is_working and (route.written_off or is_restated):
                self._link.cancel_orphan(order, "it was over, and the book reports it as working")
        elif report.status in _ENDED and report.request >= route.known_as + report.is_flagged_repeat:
            self._link.release_orphan(order)

    def _end(self, report: VenueReport, kind: str) -> None:
        order, route = report.order, report.route
        if not order.is_live:  # a repeat, whose total may count a fill that has since been busted
            return
        self._accept(report)
        self._trades.catch_up(report)
        if not order.is_live or (kind == "3" and is_standing(order.terms.time_in_force)):
            return
        order.cancel()
        change = _in_flight(report)
        # A status answer, and some venues' cancel reports, carry the order's name and not the request's.
        is_ours = report.request > route.known_as or tags.TEXT not in report.fields
        as_asked = change is not None and change.terms is None and is_ours
        if change is not None and kind == "4" and (report.answers_change or as_asked):
            order.edit_route().in_flight = 0
            self._events.changed(order, change)
        elif kind == "3" or kind == "C":
            self._events.cancelled(order, report.refusal(reasons.EXPIRED, "the book expired the order"))
        else:
            self._events.cancelled(order, report.refusal(reasons.VENUE, "the book ended the order"))

    def _shows_replace(self, report: VenueReport) -> bool:
        """Whether a fill or a status shows the replace in flight to be done."""
        change = _in_flight(report)
        terms = None if change is None else change.terms
        return (
            terms is not None
            and report.answers_change
            and report.status not in _PENDING
            and report.size(tags.ORDER_QTY) in (None, terms.quantity)
            and report.price(tags.PRICE) in (None, terms.price)
        )

    def _replace(self, report: VenueReport) -> None:
        order, change = report.order, _in_flight(report)
        if change is None or change.terms is None:
            self._link.mark_unreconciled(order)
            return
        leaves, stated_leaves = order.leaves_after(change.terms), report.size(tags.LEAVES_QTY)
        if report.agrees and stated_leaves is not None:
            leaves = stated_leaves
        elif report.fields.get(tags.EXEC_TYPE) == "5":
            self._link.mark_unreconciled(order)
        if leaves > 0:
            order.restate(change.terms, leaves)
        elif report.size(tags.ORDER_QTY) == order.terms.quantity:  # it ended as it stood
            order.cancel()
        else:
            order.cancel_by_replace(change.terms)
        order.set_adjusted_price(None)
        order.edit_route().in_flight = 0
        _rename(report)
        self._events.changed(order, change)

    def _restate(self, report: VenueReport, working_price: int | None) -> None:
        order, terms = report.order, report.order.terms
        quantity = report.size(tags.ORDER_QTY) or terms.quantity
        price = None if terms.price is None else report.price(tags.PRICE)
        terms = replace(terms, quantity=quantity, price=terms.price if price is None else price)
        leaves = report.size(tags.LEAVES_QTY) if report.agrees else None
        leaves = order.leaves_after(terms) if leaves is None else leaves
        as_it_stands = (order.terms, order.leaves, order.adjusted_price)
        if leaves <= 0:
            self._end(report, "")
        elif _is_repriced(report) or (terms, leaves, working_price) != as_it_stands:
            order.restate(terms, leaves)
            order.set_adjusted_price(working_price)
            self._listener.restated(order, report.fields)

    def _lost_change(self, report: VenueReport) -> None:
        """The venue has passed the change by. A cancel does no harm twice; a replace might."""
        change = _in_flight(report)
        if change is not None and change.terms is None:
            report.order.edit_route().in_flight = 0
            self._link.send_change(report.order)
        elif report.answers_change:  # under the old name, it may answer a question asked before the replace
            self._refuse_change(report, _NEVER_RECEIVED)

    def _refuse_change(self, report: VenueReport, refusal: Refusal) -> None:
        order, change = report.order, _in_flight(report)
        if change is None:
            return
        report.order.edit_route().in_flight = 0
        if refusal.reason is reasons.UNKNOWN_ORDER and not self._link.asks_status:
            self._not_found(report)
            return
        if change.cause is None:
            self._events.change_refused(order, change, refusal)
        else:
            self._on_anomaly(report, "cancel_refused", refusal.text)
            self._link.retry_later(order)
        if _is_over(report, refusal):
            wait = self._link.waits[order]  # if the report of its end does not follow, ask
            wait.unreconciled = True

    def _not_found(self, report: VenueReport) -> None:
        """The nearest that a venue without status requests comes to one."""
        route = report.order.edit_route()
        if route.name_in_doubt:  # it may have taken the replace that it never answered
            route.known_as, route.name_in_doubt, route.venue_order_id = route.last_replace, False, ""
            self._link.send_change(report.order)
        else:
            self._end_unknown(report)

    def _on_anomaly(self, report: VenueReport, kind: str, detail: str) -> None:
        self._listener.on_anomaly(self._link.name, kind, report.fields.get(tags.CL_ORD_ID, ""), detail)


def _is_fill_under_status(report: VenueReport, kind: str) -> bool:
    """Some venues give a fill that follows the cancel the order's state for its ExecType."""
    quantity = report.size(tags.LAST_QTY)
    if kind != "4" or not quantity or report.order.is_live or report.fields.get(tags.POSS_RESEND) == "Y":
        return False
    return is_leg(report) or (report.cum == report.order.filled + quantity and not report.agrees)


def _is_repriced(report: VenueReport) -> bool:
    """Standard FIX has no working price, so only the restatement's reason shows that it has moved."""
    fields = report.fields
    is_unstated = tags.WORKING_PRICE not in fields and not report.is_flagged_repeat
    return is_unstated and fields.get(tags.EXEC_RESTATEMENT_REASON) == REPRICED


def _rename(report: VenueReport) -> None:
    """The venue took the replace that the report names."""
    route = report.order.edit_route()
    route.known_as, route.name_in_doubt = report.request, False
    route.venue_order_id = report.fields.get(tags.ORDER_ID, route.venue_order_id)


def _is_over(report: VenueReport, refusal: Refusal) -> bool:
    """Whether a refused change shows that its order is no longer working at the venue."""
    return refusal.reason in (reasons.TOO_LATE, reasons.UNKNOWN_ORDER) or report.status in _ENDED


def _entry_liquidity(report: VenueReport) -> Liquidity:
    """As the venue says. If it does not, only an order that cannot rest is known to remove."""
    stated, terms = report.fields.get(tags.TRADE_LIQUIDITY_INDICATOR, "")[:1], report.order.terms
    if stated in ("A", "R", "X"):
        return Liquidity(stated)
    return (
        Liquidity.REMOVED if terms.price is None or terms.time_in_force in _IMMEDIATE else Liquidity.UNSTATED
    )


def _in_flight(report: VenueReport) -> PendingRequest | None:
    pending = report.order.pending
    return pending[0] if pending is not None and report.route.in_flight else None
