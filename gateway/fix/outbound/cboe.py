"""Reports as Cboe's FIX port writes them."""

from typing import Final

from gateway.fix import codes, msg_types
from gateway.fix import fields as tags
from gateway.fix.instructions import stated_instructions
from gateway.fix.outbound.events import Amendment, AuctionNotice, Execution, SessionNotice, Trade
from gateway.fix.outbound.text import SIDE_TEXTS, average_text, effect_field, field, series_text
from gateway.fix.outbound.writer import Writer, leg_side, symbol_of
from gateway.model import reasons
from gateway.model.choices import is_standing
from gateway.model.fill import Liquidity
from gateway.model.order import Order
from gateway.model.reasons import Refusal, Subreason
from gateway.model.terms import Terms

# Subreason(22058)
_MASS_CANCELS: Final = {Subreason.EFID: "A", Subreason.CLASS: "B", Subreason.GROUP: "C"}
_DISCONNECT: Final = "J"
_SYMBOL_RISK: Final = "s"
_FIRM_RISK: Final = "f"

_AS_SIMPLE: Final = field(tags.MULTI_LEG_REPORTING_TYPE, codes.SIMPLE_REPORT)


class CboeWriter(Writer):
    def execution(self, report: Execution, header: str, copy_of: str = "") -> None:
        amendment, trade = report.amendment, report.trade
        if amendment is None or trade is None:
            super().execution(report, header, copy_of)
        elif not amendment.has_legs:
            body = self._cancel_or_correct(report, trade, amendment, copy_of)
            self.session.send(msg_types.TRADE_CANCEL_OR_CORRECT, body, header)

    def session_status(self, notice: SessionNotice, time_text: str, header: str) -> None:
        """The port leaves session statuses to the market data feed."""

    def announce(self, notice: AuctionNotice, time_text: str) -> None:
        """The port leaves auction notices to the market data feed."""

    def exec_type(self, report: Execution) -> str:
        """A replace that leaves nothing is still a replace."""
        return codes.REPLACED if report.answers_replace else super().exec_type(report)

    def instrument_text(self, terms: Terms) -> str:
        text = super().instrument_text(terms)
        return text + _AS_SIMPLE if terms.legs is None else text

    def leg_average(self, trade: Trade) -> str:
        return "0"

    def trade_text(self, trade: Trade) -> str:
        """If the contra is not known, as on the floor, our own CompID is given as the contra."""
        contra = trade.contra_efid or self.session.sender_comp_id
        return (
            f"{_liquidity_text(trade)}{field(tags.SECONDARY_EXEC_ID, str(trade.package_exec_id or ''))}"
            f"{tags.NO_CONTRA_BROKERS}=1\x01{tags.CONTRA_BROKER}={trade.contra_clearing_firm or contra}\x01"
            f"{tags.CONTRA_TRADER}={contra}\x01"
        )

    def extras(self, report: Execution, copy_of: str) -> str:
        order, terms = report.order, report.order.terms
        text = _effect_text(report) + field(tags.SESSION_ELIGIBILITY, terms.eligibility.value)
        if terms.instructions is not None or terms.kept:
            text += self._echoes(
                msg_types.EXECUTION_REPORT, stated_instructions(terms) | dict(terms.kept), copy_of
            )
        else:
            text += field(tags.CLIENT_ID, copy_of)
        if terms.instructions is not None:
            text += field(tags.CROSS_ID, terms.instructions.cross_id)
        if report.exec_type == codes.NEW and order.entry_liquidity is not Liquidity.UNSTATED:
            text += field(tags.TRADE_LIQUIDITY_INDICATOR, order.entry_liquidity.value)
        if report.leg is None and is_standing(terms.time_in_force):
            text += _day_text(order, report.trade_date)
        return text

    def cause_text(self, cause: Refusal) -> str:
        if cause.venue_codes is not None and len(cause.venue_codes.get(tags.SUBREASON, "")) == 1:
            subreason = cause.venue_codes[tags.SUBREASON]
        elif cause.reason is reasons.DISCONNECT:
            subreason = _DISCONNECT
        elif cause.subreason is None:
            subreason = ""
        elif cause.reason is reasons.USER:
            subreason = _MASS_CANCELS[cause.subreason]
        else:
            subreason = _SYMBOL_RISK if cause.subreason is Subreason.CLASS else _FIRM_RISK
        return super().cause_text(cause) + field(tags.SUBREASON, subreason)

    def _echoes(self, msg_type: str, stated: dict[int, str], copy_of: str) -> str:
        if copy_of:
            stated[tags.CLIENT_ID] = copy_of
        return "".join([field(tag, text) for tag, text in stated.items() if self.dialect.has(msg_type, tag)])

    def _cancel_or_correct(self, report: Execution, trade: Trade, amendment: Amendment, copy_of: str) -> str:
        order, terms, leg = report.order, report.order.terms, report.leg
        if leg is not None:
            instrument = f"{tags.SYMBOL}={leg.series.root}\x01{series_text(leg.series)}"
        else:
            kind = field(tags.SECURITY_TYPE, "MLEG") if terms.series is None else series_text(terms.series)
            instrument = f"{tags.SYMBOL}={symbol_of(terms)}\x01{kind}"
        is_bust = report.exec_type == codes.TRADE_CANCEL
        trans_type = codes.TRANS_CANCEL if is_bust else codes.TRANS_CORRECT
        echoes = self._echoes(msg_types.TRADE_CANCEL_OR_CORRECT, dict(terms.kept), copy_of)
        corrected = f"{tags.CORRECTED_PRICE}={trade.price}\x01{tags.CORRECTED_SIZE}={trade.quantity}\x01"
        return (
            f"{tags.EXEC_TRANS_TYPE}={trans_type}\x01{tags.EXEC_ID}={report.exec_id}\x01"
            f"{tags.EXEC_REF_ID}={amendment.ref_exec_id}\x01{tags.ORDER_ID}={order.id}\x01"
            f"{tags.CL_ORD_ID}={amendment.cl_ord_id or report.cl_ord_id}\x01{instrument}"
            f"{SIDE_TEXTS[terms.side if leg is None else leg_side(terms, leg)]}{_effect_text(report)}"
            f"{_liquidity_text(trade)}{echoes}"
            f"{tags.LAST_PX}={amendment.price}\x01{tags.LAST_QTY}={amendment.quantity}\x01"
            f"{'' if is_bust else corrected}{field(tags.ORIG_TIME, amendment.time_text)}"
            f"{tags.TRANSACT_TIME}={report.time_text}\x01"
        )


def _liquidity_text(trade: Trade) -> str:
    return field(tags.TRADE_LIQUIDITY_INDICATOR, trade.cboe_liquidity)


def _effect_text(report: Execution) -> str:
    terms, leg = report.order.terms, report.leg
    if leg is None and terms.legs is not None:
        return ""
    return effect_field(tags.OPEN_CLOSE, terms.opens if leg is None else leg.opens, "N")


def _day_text(order: Order, trade_date: int) -> str:
    filled_before, value_before = order.totals_before(trade_date)
    filled = order.filled - filled_before
    return (
        f"{tags.DAY_ORDER_QTY}={order.terms.quantity - filled_before}\x01{tags.DAY_CUM_QTY}={filled}\x01"
        f"{tags.DAY_AVG_PX}={average_text(order.filled_value - value_before, filled)}\x01"
    )
