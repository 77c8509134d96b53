"""Passes a venue's fills, busts, corrections and restatements on to the firm, and counts them.

These do not go through `BookEvents`, because the firm is to see the venue's own particulars: its price text,
match ID, liquidity code and contra. `fields` are always the venue's.
"""

from typing import Final

from gateway.downstream.rows import Original, TradeRow
from gateway.downstream.venue_report import route_of, stated_trade_date
from gateway.fix import codes
from gateway.fix import fields as tags
from gateway.fix.outbound.events import Amendment, Execution, Trade
from gateway.fix.outbound.reports import Reports, about
from gateway.fix.outbound.standard import LIQUIDITY_CODES
from gateway.fix.outbound.text import price_text
from gateway.market.market import Market
from gateway.model.choices import TradingSession
from gateway.model.fill import Fill, Liquidity
from gateway.model.order import Order
from gateway.model.terms import Terms
from gateway.ops.monitor import Monitor
from gateway.orders.listener import BookListener
from gateway.orders.store import OrderStore
from gateway.reporting.executions import Executions
from sessions.codec.field_types import DECIMAL, is_count, is_well_formed

_SESSIONS: Final = {session.name: session for session in TradingSession}
_LIQUIDITIES: Final = {each.value: each for each in Liquidity if each is not Liquidity.UNSTATED}
_STANDARD_LIQUIDITIES: Final = {code: each for each, code in LIQUIDITY_CODES.items()}
_IN_AIM: Final = "b"  # the second letter of Cboe's liquidity code


class Relay:
    """All that a downstream book needs of the gateway, beyond the events that every book has."""

    def __init__(
        self,
        market: Market,
        store: OrderStore,
        book_listener: BookListener,
        reports: Reports,
        executions: Executions,
        monitor: Monitor,
        cboe_ports: frozenset[str],
    ) -> None:
        self._market = market
        self._store = store
        self._book_listener = book_listener
        self._reports = reports
        self._executions = executions
        self._monitor = monitor
        self._cboe_ports = cboe_ports  # the books that speak Cboe's dialect

    def order(self, order_id: int) -> Order | None:
        order = self._store.orders.get(order_id)
        return order if order is not None and order.client in self._store.clients else None

    def time_text(self) -> str:
        return self._reports.time_text

    def is_whole_firm(self, order: Order) -> bool:
        """Whether the order's EFID is its client's only one, and no other client's."""
        efid, clients, copies = order.terms.efid, self._store.clients, self._reports.drop_copies
        users = [name for name, client in clients.items() if efid in client.efids]
        traders = users if copies is None else [name for name in users if name not in copies.readers]
        return traders == [order.client] and len(clients[order.client].efids) == 1

    def filled(
        self,
        order: Order,
        quantity: int,
        price: int,
        leg: int | None,
        package_exec_id: int,
        fields: dict[int, str],
    ) -> TradeRow:
        """Report a fill, which the order already counts, or one leg of it. Returns what to remember of it."""
        exec_id, today = self._reports.next_exec_id, self._market.phase.trade_date
        fill = self._fill(order, quantity, price, fields)
        order.edit_route().traded_on = today
        if leg is None:
            self._book_listener.count_fill(order, fill)
        else:
            self._executions.price_leg(order.id, leg, price)
        trade = self._trade(order, fill, fields)
        trade.package_exec_id = exec_id if leg is None and order.terms.legs is not None else package_exec_id
        self._report(about(order, codes.TRADE), leg, trade, fields)
        original = Original(
            quantity, price, today, self._reports.time_text, trade.cboe_liquidity, order.cl_ord_id
        )
        return TradeRow(None, exec_id, exec_id, quantity, price, leg, original=original)

    def amended(
        self, order: Order, fill_row: TradeRow, quantity: int, price: int, fields: dict[int, str]
    ) -> int:
        """Report that the fill now has this size and price; a size of 0 is a bust. Returns our ExecID."""
        exec_id = self._reports.next_exec_id
        original = fill_row.original = fill_row.original or self._original(order, fill_row)
        if fill_row.leg is None:
            self._recount(order, fill_row, original.trade_date, quantity, price)
        self._monitor.amended("correction" if quantity else "bust")
        stated = fields if quantity else {**fields, tags.LAST_PX: ""}  # a bust has the fill's price
        fill = self._fill(
            order, quantity or fill_row.quantity, price, {tags.TRADE_DATE: str(original.trade_date)} | fields
        )
        trade = self._trade(order, fill, stated)
        trade.cboe_liquidity = original.cboe_liquidity or trade.cboe_liquidity
        report = about(order, codes.TRADE_CORRECT if quantity else codes.TRADE_CANCEL)
        report.amendment = Amendment(
            fill_row.exec_id,
            original.quantity,
            price_text(original.price),
            original.time_text,
            bool(fill_row.legs),
        )
        report.amendment.cl_ord_id = original.cl_ord_id
        self._report(report, fill_row.leg, trade, fields)
        return exec_id

    def restated(self, order: Order, fields: dict[int, str]) -> None:
        report = about(order, codes.RESTATED)
        report.restatement = fields.get(tags.EXEC_RESTATEMENT_REASON, "")
        report.text = fields.get(tags.TEXT, "")
        self._reports.send(report)

    def on_anomaly(self, book: str, kind: str, cl_ord_id: str, detail: str) -> None:
        """The venue sent something that an operator should look into."""
        self._monitor.on_anomaly(book, kind, cl_ord_id, detail)

    def _original(self, order: Order, fill_row: TradeRow) -> Original:
        """For a fill that was inferred from a total, or journaled by the first release."""
        execution = self._executions.by_exec_id.get(fill_row.first_exec_id)
        trade_date = route_of(order).traded_on if execution is None else execution.trade_date
        return Original(fill_row.quantity, fill_row.price, trade_date, "", "")

    def _recount(self, order: Order, fill_row: TradeRow, trade_date: int, quantity: int, price: int) -> None:
        """An earlier day's fill is in none of today's totals."""
        self._executions.amend(fill_row.first_exec_id, quantity, price)
        if trade_date == self._market.phase.trade_date:
            self._store.risk.executed(order, -fill_row.quantity, fill_row.price)
            if quantity:
                self._store.risk.executed(order, quantity, price)
        else:
            value = quantity * price - fill_row.quantity * fill_row.price
            order.amend_earlier_day(trade_date, quantity - fill_row.quantity, value)

    def _report(self, report: Execution, leg: int | None, trade: Trade, fields: dict[int, str]) -> None:
        order = report.order
        report.trade, report.text = trade, fields.get(tags.TEXT, "")
        if leg is not None:
            assert order.terms.legs is not None
            report.leg = order.terms.legs[leg]
        self._reports.send(report)
        if leg is None and not order.is_live and order.finish_number == 0:
            self._book_listener.finish(order)

    def _fill(self, order: Order, quantity: int, price: int, fields: dict[int, str]) -> Fill:
        """Our own calendar supplies what the venue leaves out."""
        phase = self._market.option_class(order.class_name).phase
        trade_id = fields.get(tags.TRD_MATCH_ID, "")
        return Fill(
            quantity,
            price,
            _liquidity(fields),
            _SESSIONS.get(fields.get(tags.TRADING_SESSION_ID, ""), phase.settings_session),
            stated_trade_date(fields) or phase.trade_date,
            (),
            int(trade_id) if is_count(trade_id) else 0,
        )

    def _trade(self, order: Order, fill: Fill, fields: dict[int, str]) -> Trade:
        """If the venue names no contra, its own CompID is given as the contra."""
        price = fields.get(tags.LAST_PX, "")
        trade = Trade(
            fill.quantity,
            price if is_well_formed(DECIMAL, price) else price_text(fill.price),
            fill.trade_date,
            fields.get(tags.TRADING_SESSION_ID) or fill.session.name,
            fill.liquidity,
        )
        code = _cboe_liquidity(order.terms, fill.liquidity, fields)
        # Cboe's C is an opening, and any other book's may be a COA or an AIM.
        if code != Liquidity.AUCTION.value or route_of(order).book in self._cboe_ports:
            trade.cboe_liquidity = code
        trade.match_id = fields.get(tags.TRD_MATCH_ID, "")
        trade.contra_efid = fields.get(tags.CONTRA_TRADER) or fields.get(tags.SENDER_COMP_ID, "")
        trade.contra_clearing_firm = fields.get(tags.CONTRA_BROKER, "")
        return trade


def _liquidity(fields: dict[int, str]) -> Liquidity:
    code = fields.get(tags.TRADE_LIQUIDITY_INDICATOR, "")
    if code[1:] == _IN_AIM:
        return Liquidity.AUCTION
    return _LIQUIDITIES.get(code[:1]) or _STANDARD_LIQUIDITIES.get(
        fields.get(tags.LAST_LIQUIDITY_IND, ""), Liquidity.UNSTATED
    )


def _cboe_liquidity(terms: Terms, liquidity: Liquidity, fields: dict[int, str]) -> str:
    """The venue's own code. A bare "auction" is refined from the order's role: agency, contra or response."""
    code, asked = fields.get(tags.TRADE_LIQUIDITY_INDICATOR, ""), terms.instructions
    if code == Liquidity.AUCTION.value and asked is not None and asked.cross_id:
        is_agency = terms.kept_text(tags.CROSS_PRIORITIZATION) == codes.SIDE_CODES[terms.side]
        return ("R" if is_agency else "A") + _IN_AIM
    if code == Liquidity.AUCTION.value and asked is not None and asked.auction_id:
        return "A" + (_IN_AIM if terms.legs is None else "")
    return code or ("" if liquidity is Liquidity.UNSTATED else liquidity.value)
