"""Tells clients what became of their orders: it numbers each event, and hands it to their writers."""

from typing import Final

from gateway.fix import codes
from gateway.fix import fields as tags
from gateway.fix.dialects import Dialect
from gateway.fix.outbound.cboe import CboeWriter
from gateway.fix.outbound.drop_copy import DropCopies
from gateway.fix.outbound.events import AuctionNotice, CancelReject, Execution, Trade, status_code
from gateway.fix.outbound.quote_acks import QuoteAcks
from gateway.fix.outbound.standard import StandardWriter
from gateway.fix.outbound.text import average_text, field, order_route, price_text, route_back
from gateway.fix.outbound.writer import Writer
from gateway.model import reasons
from gateway.model.auction import Auction
from gateway.model.choices import TradingSession
from gateway.model.client import Client
from gateway.model.client_settings import DialectName
from gateway.model.fill import Fill, Liquidity
from gateway.model.lifecycle import Ended
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.model.requests import PendingRequest
from sessions.codec.message import Message
from sessions.protocol.session import Session
from sessions.timestamps import format_timestamp

_SESSION_IDS: Final = {session: session.name for session in TradingSession}


class Reports:
    __slots__ = (
        "_clients",
        "_time_ns",
        "drop_copies",
        "next_exec_id",
        "quote_acks",
        "time_text",
        "trade_date",
        "writers",
    )

    def __init__(self, clients: dict[str, Client]) -> None:
        self._clients = clients
        self.writers: dict[str, Writer] = {}  # by client
        self.quote_acks = QuoteAcks(self.writers)
        self.drop_copies: DropCopies | None = None
        self._time_ns = 0
        self.time_text = format_timestamp(0)
        self.trade_date = 0
        self.next_exec_id = 1

    def set_dialect(self, session: Session, dialect: Dialect) -> None:
        current = self.writers.get(session.name)
        if current is not None and current.dialect is dialect:
            return
        if dialect.name is DialectName.CBOE:
            self.writers[session.name] = CboeWriter(session, dialect)
        elif dialect.name is DialectName.STANDARD:
            self.writers[session.name] = StandardWriter(session, dialect)
        else:
            self.writers[session.name] = Writer(session, dialect)

    def set_time(self, market_ns: int, trade_date: int) -> None:
        self.trade_date = trade_date
        if market_ns != self._time_ns:
            self._time_ns = market_ns
            self.time_text = format_timestamp(market_ns)

    def take_exec_id(self) -> int:
        self.next_exec_id += 1
        return self.next_exec_id - 1

    def send(self, report: Execution, to_owner: bool = True) -> None:
        order = report.order
        assert order.is_consistent, f"order {order.id} is {order.status} with {order.leaves} left"
        report.exec_id = self.take_exec_id()
        report.time_text = self.time_text
        report.trade_date = self.trade_date
        if to_owner:
            writer = self.writers[order.client]
            writer.execution(report, order_route(order.terms, writer.session.route))
        if self.drop_copies is not None and report.exec_type != codes.ORDER_STATUS:
            self.drop_copies.copy_execution(report)

    def accepted(self, order: Order) -> None:
        self.send(Execution(order, codes.NEW, codes.NEW))
        if order.is_quote:
            self.quote_acks.answer(order.client, order.cl_ord_id, None)

    def rejected(self, order: Order, refusal: Refusal) -> None:
        report = Execution(order, codes.REJECTED, codes.REJECTED)
        report.cause = refusal
        self.send(report)
        self.quote_acks.answer(order.client, order.cl_ord_id, refusal)

    def cancelled(self, order: Order, cause: Refusal, to_owner: bool = True) -> None:
        """Drop copies hear of it even when its owner asked for a summary instead."""
        if to_owner or self.drop_copies is not None:
            report = Execution(order, codes.CANCELED, codes.CANCELED)
            report.cause = cause
            self.send(report, to_owner)

    def filled(self, order: Order, fill: Fill) -> None:
        """A spread's fill is followed by one report for each leg."""
        legs = order.terms.legs
        package_exec_id = 0 if legs is None else self.next_exec_id
        report = about(order, codes.TRADE)
        report.trade = _trade(order, fill, fill.quantity, fill.price, 0, package_exec_id)
        self.send(report)
        for index, leg in enumerate(legs or ()):
            report = about(order, codes.TRADE)
            report.leg = leg
            quantity = fill.quantity * abs(leg.ratio)
            report.trade = _trade(order, fill, quantity, fill.leg_prices[index], index, package_exec_id)
            self.send(report)

    def restated(self, order: Order, cause: Refusal | None) -> None:
        """Without a cause, the order is carried from an earlier trading day."""
        report = about(order, codes.RESTATED)
        report.cause = cause
        if cause is None:
            report.restatement = codes.CARRIED
        else:
            report.restatement = codes.REDUCED if cause.reason is reasons.SELF_TRADE else codes.REPRICED
        self.send(report)

    def changed(self, order: Order, change: PendingRequest) -> None:
        """Call while the order still has its old ClOrdID."""
        report = about(order, codes.REPLACED)
        if report.status == codes.CANCELED:
            report.exec_type = codes.CANCELED
        report.cl_ord_id, report.orig_cl_ord_id = change.cl_ord_id, order.cl_ord_id
        report.answers_replace = change.terms is not None
        self.send(report)
        if order.is_quote:
            self.quote_acks.answer(order.client, change.cl_ord_id, None)

    def change_refused(self, order: Order, change: PendingRequest, refusal: Refusal) -> None:
        is_replace = change.terms is not None
        self.cancel_reject(
            order.client, CancelReject(order, change.cl_ord_id, order.cl_ord_id, is_replace, refusal)
        )

    def cancel_reject(self, client: str, reject: CancelReject, request: Message | None = None) -> None:
        """Its header routes it back to the order's sender or, with no order, to the request's."""
        writer = self.writers[client]
        header = writer.session.route
        if reject.order is not None:
            header = order_route(reject.order.terms, header)
        elif request is not None:
            header = route_back(request, header)
        writer.cancel_reject(reject, self.time_text, header)
        if self.drop_copies is not None:
            self.drop_copies.copy_cancel_reject(client, reject, self.time_text)
        self.quote_acks.answer(client, reject.cl_ord_id, reject.refusal)

    def announced(self, auction: Auction) -> None:
        self.notify(AuctionNotice(auction.id, auction.kind, auction.terms, format_timestamp(auction.ends_ns)))

    def notify(self, notice: AuctionNotice) -> None:
        for name, writer in self.writers.items():
            if writer.session.logged_on and self._clients[name].settings.auction_notices:
                writer.announce(notice, self.time_text)

    def status(self, order: Order, request_ids: str = "") -> None:
        report = about(order, codes.ORDER_STATUS)
        if order.is_live and order.pending:
            cancels = [change for change in order.pending if change.terms is None]
            report.status = codes.PENDING_CANCEL if cancels else codes.PENDING_REPLACE
        report.request_ids = request_ids
        self.send(report)

    def status_ended(
        self, client: str, request: Message, cl_ord_id: str, ended: Ended, request_ids: str
    ) -> None:
        """For an order of which only the totals are remembered. The request supplies symbol and side."""
        rest = field(tags.CL_ORD_ID, cl_ord_id) + self._totals(request, ended.filled, ended.filled_value)
        status = status_code(ended.status, ended.filled)
        self._answer(client, request, ended.order_id, status, rest + request_ids)

    def status_unknown(self, client: str, request: Message, refusal: Refusal, request_ids: str) -> None:
        rest = (
            f"{tags.CL_ORD_ID}={request.fields.get(tags.CL_ORD_ID, codes.NO_ID)}\x01{tags.ORDER_QTY}=0\x01"
            f"{self._totals(request, 0, 0)}{request_ids}{self.writers[client].rejection_text(refusal)}"
        )
        self._answer(client, request, 0, codes.REJECTED, rest)

    def mass_cancel_summary(
        self, client: str, cl_ord_id: str, mass_cancel_id: str, class_name: str, count: int, header: str
    ) -> None:
        """The zeros and Side are there because every report must have them."""
        rest = (
            f"{tags.CL_ORD_ID}={cl_ord_id}\x01{tags.ORDER_QTY}=0\x01{self._totals(None, 0, 0)}"
            f"{tags.MASS_CANCEL_ID}={mass_cancel_id}\x01{tags.CANCELLED_ORDER_COUNT}={count}\x01"
        )
        self.writers[client].bare_execution(
            0, codes.MASS_CANCEL_COMPLETE, codes.CANCELED, class_name, rest, header
        )

    def _totals(self, request: Message | None, filled: int, filled_value: int) -> str:
        side = codes.BUY if request is None else request.fields.get(tags.SIDE, codes.BUY)
        return (
            f"{tags.EXEC_ID}={self.take_exec_id()}\x01{tags.SIDE}={side}\x01{tags.CUM_QTY}={filled}\x01"
            f"{tags.LEAVES_QTY}=0\x01{tags.AVG_PX}={average_text(filled_value, filled)}\x01"
            f"{tags.TRANSACT_TIME}={self.time_text}\x01"
        )

    def _answer(self, client: str, request: Message, order_id: int, status: str, rest: str) -> None:
        writer = self.writers[client]
        symbol, header = request.fields.get(tags.SYMBOL, ""), route_back(request, writer.session.route)
        writer.bare_execution(order_id, codes.ORDER_STATUS, status, symbol, rest, header)


def about(order: Order, exec_type: str) -> Execution:
    """A report with the order's present status."""
    return Execution(order, exec_type, status_code(order.status, order.filled))


def _trade(order: Order, fill: Fill, quantity: int, price: int, leg: int, package_exec_id: int) -> Trade:
    trade = Trade(quantity, price_text(price), fill.trade_date, _SESSION_IDS[fill.session], fill.liquidity)
    trade.match_id = str(fill.trade_id)
    trade.package_exec_id = package_exec_id
    if fill.contras:
        contra = fill.contras[leg if len(fill.contras) > 1 else 0]
        trade.contra_efid = contra.efid
        trade.contra_clearing_firm = contra.kept_text(tags.CLEARING_FIRM)
    exposed = fill.exposed
    if exposed is not None and fill.liquidity is Liquidity.AUCTION:  # Cboe keeps C for openings
        is_aim = exposed.instructions is not None and exposed.instructions.cross_id != ""
        trade.cboe_liquidity = ("R" if exposed is order.terms else "A") + ("b" if is_aim else "")
    else:
        trade.cboe_liquidity = fill.liquidity.value
    return trade
