"""Pass a downstream venue's fills, busts, corrections and restatements on, in its own words."""

from typing import Final

from gateway.downstream.notices import stated_trade_date
from gateway.downstream.rows import TradeRow
from gateway.fix import tags
from gateway.fix.outbound.report_codes import RESTATED, TRADE, TRADE_CANCEL, TRADE_CORRECT
from gateway.fix.outbound.report_text import price_text
from gateway.fix.outbound.reports import Reports
from gateway.market.market import Market
from gateway.model.fill import Fill, Liquidity
from gateway.model.order import Order
from gateway.model.trading_session import TradingSession
from gateway.ops.monitor import Monitor
from gateway.orders.outcomes import Outcomes
from gateway.orders.registry import Registry
from gateway.reporting.executions import Executions
from sessions.formats import DECIMAL, is_count, is_well_formed
from sessions.wire import text_field

_SESSIONS: Final = {session.name: session for session in TradingSession}
_LIQUIDITIES: Final = {each.value: each for each in Liquidity if each is not Liquidity.UNSTATED}
_TRD_MATCH_ID: Final = 880
_RESTATEMENT_REASON: Final = 378
_RESTATEMENT_REASONS: Final = tuple("012345")


class Relay:
    """Implements a downstream book's `Listener`."""

    def __init__(
        self,
        market: Market,
        registry: Registry,
        outcomes: Outcomes,
        reports: Reports,
        executions: Executions,
        monitor: Monitor,
    ) -> None:
        self._market = market
        self._registry = registry
        self._outcomes = outcomes
        self._reports = reports
        self._executions = executions
        self._monitor = monitor

    def order(self, order_id: int) -> Order | None:
        order = self._registry.orders.get(order_id)
        return order if order is not None and order.client in self._registry.clients else None

    def time_text(self) -> str:
        return self._reports.time_text

    def moved(self, order: Order) -> None:
        self._registry.touch(order)

    def is_whole_firm(self, order: Order) -> bool:
        efid, clients, copies = order.terms.efid, self._registry.clients, self._reports.drop_copies
        users = [name for name, client in clients.items() if efid in client.efids]
        traders = users if copies is None else [name for name in users if name not in copies.readers]
        return traders == [order.client] and len(clients[order.client].efids) == 1

    def filled(self, order: Order, quantity: int, price: int, leg: int | None, fields: dict[int, str]) -> int:
        exec_id = self._reports.next_exec_id
        fill = self._fill(order, quantity, price, fields)
        if leg is None:
            self._outcomes.count_fill(order, fill)
        else:
            self._executions.price_leg(order.id, leg, price)
        self._report(order, leg, TRADE, price, _trade_text(fill, fields))
        return exec_id

    def amended(
        self, order: Order, trade: TradeRow, quantity: int, price: int, fields: dict[int, str]
    ) -> int:
        exec_id = self._reports.next_exec_id
        if trade.leg is None:
            self._registry.touch(order)
            self._registry.risk.executed(order, -trade.quantity, trade.price)
            if quantity:
                self._registry.risk.executed(order, quantity, price)
            self._executions.amend(trade.first_exec_id, quantity, price)
        self._monitor.amended("correction" if quantity else "bust")
        fill = self._fill(order, quantity or trade.quantity, price, fields)
        stated = fields if quantity else {**fields, tags.LAST_PX: ""}  # a bust is told at the fill's price
        text = f"19={trade.exec_id}\x01{_trade_text(fill, stated)}"
        self._report(order, trade.leg, TRADE_CORRECT if quantity else TRADE_CANCEL, price, text)
        return exec_id

    def restated(self, order: Order, fields: dict[int, str]) -> None:
        self._registry.touch(order)
        why = fields.get(_RESTATEMENT_REASON)
        text = "" if order.adjusted_price is None else f"9690={price_text(order.adjusted_price)}\x01"
        text += f"378={why}\x01" if why in _RESTATEMENT_REASONS else ""
        self._reports.relay(order, RESTATED, text + text_field(fields.get(tags.TEXT, "")))

    def surprised(self, book: str, kind: str, cl_ord_id: str, detail: str) -> None:
        self._monitor.surprised(book, kind, cl_ord_id, detail)

    def _report(self, order: Order, leg: int | None, exec_type: str, price: int, particulars: str) -> None:
        if leg is not None:
            assert order.terms.legs is not None
            self._reports.relay_leg(order, order.terms.legs[leg], exec_type, price, particulars)
            return
        self._reports.relay(order, exec_type, particulars)
        if not order.is_live and order.finish_number == 0:
            self._outcomes.finish(order)

    def _fill(self, order: Order, quantity: int, price: int, fields: dict[int, str]) -> Fill:
        """Our own calendar supplies what the venue leaves out."""
        phase = self._market.option_class(order.class_name).phase
        trade_id = fields.get(_TRD_MATCH_ID, "")
        return Fill(
            quantity,
            price,
            _LIQUIDITIES.get(fields.get(tags.TRADE_LIQUIDITY_INDICATOR, ""), Liquidity.UNSTATED),
            _SESSIONS.get(fields.get(tags.TRADING_SESSION_ID, ""), phase.settings_session),
            stated_trade_date(fields) or phase.trade_date,
            (),
            int(trade_id) if is_count(trade_id) else 0,
        )


def _trade_text(fill: Fill, fields: dict[int, str]) -> str:
    price = fields.get(tags.LAST_PX, "")
    session = fields.get(tags.TRADING_SESSION_ID) or fill.session.name
    text = (
        f"32={fill.quantity}\x0131={price if is_well_formed(DECIMAL, price) else price_text(fill.price)}\x01"
        f"75={fill.trade_date}\x01336={session}\x01"
    )
    if fill.liquidity is not Liquidity.UNSTATED:
        text += f"9730={fill.liquidity.value}\x01"
    if trade_id := fields.get(_TRD_MATCH_ID):
        text += f"880={trade_id}\x01"
    return text + text_field(fields.get(tags.TEXT, ""))
