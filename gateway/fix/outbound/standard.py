"""Reports that an engine with the stock FIX 4.2 or 4.4 dictionary accepts. What that lacks is left out."""

from typing import Final

from gateway.fix import codes, msg_types
from gateway.fix import fields as tags
from gateway.fix.dialects import Dialect
from gateway.fix.outbound.events import AuctionNotice, Execution, SessionNotice, Trade
from gateway.fix.outbound.rows import QuoteLine
from gateway.fix.outbound.text import (
    SIDE_TEXTS,
    TIME_IN_FORCE_TEXTS,
    TYPE_TEXTS,
    effect_field,
    expiry_text,
    field,
    legs_text,
    price_field,
    series_text,
)
from gateway.fix.outbound.writer import AS_LEG, AS_SPREAD, Writer, anonymous_legs, symbol_of, unsolicited_text
from gateway.model.fill import Liquidity
from gateway.model.series import OSI_STRIKE_UNIT, Series
from gateway.model.strategy import Leg
from gateway.model.terms import Capacity, Terms, TimeInForce
from sessions.codec.encoder import text_field
from sessions.protocol.session import Session

LIQUIDITY_CODES: Final = {Liquidity.ADDED: "1", Liquidity.REMOVED: "2", Liquidity.ROUTED: "3"}
# SecurityTradingStatus(326)
CLASS_HALTED: Final = "2"
_RESUMED: Final = "3"
_READY: Final = "17"
_NOT_AVAILABLE: Final = "18"
_OTHER: Final = "99"  # QuoteEntryRejectReason(368)
_ORDER_LEG_FIELDS: Final = (f"{tags.LEG_REF_ID}=", f"{tags.LEG_POSITION_EFFECT}=")
# A firm may send its own codes in these fields, but its engine would refuse them in a report.
_STOCK_CODES: Final = {
    str(tags.ACCOUNT_TYPE): set("1234678"),
    str(tags.PARTY_ID_SOURCE): set("123456789ABCDEFGHI"),
    str(tags.PARTY_ROLE): {str(code) for code in range(1, 39) if code != 23},
    str(tags.PARTY_SUB_ID_TYPE): {str(code) for code in range(1, 27)},
}


class StandardWriter(Writer):
    def __init__(self, session: Session, dialect: Dialect) -> None:
        super().__init__(session, dialect)
        self._halted: set[str] = set()  # the classes whose halts it has been told of

    def session_status(self, notice: SessionNotice, time_text: str, header: str) -> None:
        """The stock message has no place for the time or the date, nor in FIX 4.2 for the schedule."""
        if not notice.is_schedule:
            self._security_status(notice, time_text, header)
            return
        body = (
            f"{field(tags.TRAD_SES_REQ_ID, notice.request_id)}"
            f"{tags.TRADING_SESSION_ID}={notice.session_id}\x01"
            f"{field(tags.TRADING_SESSION_SUB_ID, '' if self.is_fix42 else notice.scope)}"
            f"{unsolicited_text(notice)}{tags.TRAD_SES_STATUS}={notice.state}\x01"
            f"{text_field(f'{notice.scope} on trade date {notice.trade_date} at market time {time_text}')}"
        )
        self.session.send(msg_types.TRADING_SESSION_STATUS, body, header)

    def announce(self, notice: AuctionNotice, time_text: str) -> None:
        terms, series = notice.terms, notice.terms.series
        if series is None and self.is_fix42:
            return  # the firm could not answer it
        legs = anonymous_legs(terms)
        if series is not None:
            instrument = f"{tags.SYMBOL}={series.root}\x01{series_text(series, not self.is_fix42)}"
        else:
            instrument = f"{tags.SYMBOL}={legs[0].series.root}\x01{tags.SECURITY_TYPE}=MLEG\x01"
        # A notice from a book on FIX 4.2 has neither capacity nor price, so its order type is unknown.
        order_type = TYPE_TEXTS[terms.order_type] if notice.has_capacity and not self.is_fix42 else ""
        related = (
            f"{tags.NO_RELATED_SYM}=1\x01{instrument}{SIDE_TEXTS[terms.side]}{tags.ORDER_QTY}={terms.quantity}\x01"
            f"{bare_legs_text(legs)}{order_type}"
            f"{tags.EXPIRE_TIME}={notice.ends_text}\x01{tags.TRANSACT_TIME}={time_text}\x01"
        )
        if not self.is_fix42:
            capacity = ("A" if terms.capacity is Capacity.CUSTOMER else "P") if notice.has_capacity else ""
            related = (
                f"{field(tags.ORDER_CAPACITY, capacity)}{related}{price_field(tags.PRICE, terms.price)}"
                f"{text_field(notice.kind.name)}"
            )
        body = field(tags.QUOTE_REQ_ID, notice.auction_id) + related
        self.session.send(msg_types.QUOTE_REQUEST, body, self.session.route)

    def instrument_text(self, terms: Terms) -> str:
        """A spread reaches a FIX 4.2 firm only as a refusal or a drop copy."""
        series, legs = terms.series, terms.legs
        if series is not None:
            return self._series_text(symbol_of(terms), series)
        head = field(tags.SYMBOL, symbol_of(terms))
        if legs is None:
            return head
        head += AS_SPREAD
        if self.is_fix42:
            return head
        return f"{head}{tags.SECURITY_TYPE}=MLEG\x01{legs_text(legs, True) if legs else ''}"

    def lifetime_text(self, terms: Terms) -> str:
        if self.is_fix42 and terms.time_in_force is TimeInForce.AT_THE_CLOSE:
            return ""
        return TIME_IN_FORCE_TEXTS[terms.time_in_force] + expiry_text(terms, True)

    def leg_instrument_text(self, leg: Leg) -> str:
        """The stock report has LegRefID(654) only in NoLegs(555), so the group holds this one leg."""
        text = self._series_text(leg.series.root, leg.series) + AS_LEG
        return text + legs_text((leg,), True) if leg.reference and not self.is_fix42 else text

    def trade_text(self, trade: Trade) -> str:
        text = field(tags.TRADING_SESSION_ID, trade.session_id)
        if self.is_fix42:
            return text
        text += field(tags.LAST_LIQUIDITY_IND, LIQUIDITY_CODES.get(trade.liquidity, ""))
        return text + field(tags.SECONDARY_EXEC_ID, str(trade.package_exec_id or ""))

    def extras(self, report: Execution, copy_of: str) -> str:
        terms, leg = report.order.terms, report.leg
        echoed = {
            tag: text for tag, text in terms.kept if tag in self.dialect.echoed and _is_stock(tag, text)
        }
        if copy_of and self.is_fix42:
            echoed[tags.CLIENT_ID] = copy_of
        elif copy_of:
            echoed[tags.NO_PARTY_IDS] = with_party(
                echoed.get(tags.NO_PARTY_IDS, "0"), tags.CLIENT_ID, copy_of
            )
        if terms.instructions is not None and not self.is_fix42:
            echoed[tags.CROSS_ID] = terms.instructions.cross_id
        effect = effect_field(tags.OPEN_CLOSE, terms.opens if leg is None else leg.opens)
        return effect + "".join([field(tag, text) for tag, text in echoed.items()])

    def quotes_summary(self, refused: list[QuoteLine]) -> str:
        """A stock entry has no Side and no Text."""
        return "; ".join(
            [
                f"{line.entry_id} {'bid' if line.side == codes.BUY else 'offer'}: {line.refusal}"
                for line in refused
            ]
        )

    def refused_quote(self, line: QuoteLine) -> str:
        return "" if self.is_fix42 else field(tags.QUOTE_ENTRY_REJECT_REASON, _OTHER)

    def _series_text(self, symbol: str, series: Series) -> str:
        """A refused order may name a series that has no OSI symbol."""
        has_osi = series.expiry // 1_000_000 == 20 and series.strike % OSI_STRIKE_UNIT == 0
        osi = (
            f"{tags.SECURITY_ID}={series.osi}\x01{tags.SECURITY_ID_SOURCE}={codes.OSI_SOURCE}\x01"
            if has_osi
            else ""
        )
        return f"{tags.SYMBOL}={symbol}\x01{osi}{series_text(series, not self.is_fix42)}"

    def _security_status(self, notice: SessionNotice, time_text: str, header: str) -> None:
        if notice.state == codes.HALTED:
            self._halted.add(notice.scope)
            status = CLASS_HALTED
        elif notice.scope in self._halted:
            self._halted.remove(notice.scope)
            status = _RESUMED
        else:
            status = _READY if notice.state == codes.OPEN else _NOT_AVAILABLE
        body = (
            f"{tags.SYMBOL}={notice.scope}\x01{tags.TRADING_SESSION_ID}={notice.session_id}\x01"
            f"{unsolicited_text(notice)}{tags.SECURITY_TRADING_STATUS}={status}\x01"
            f"{tags.TRANSACT_TIME}={time_text}\x01"
        )
        self.session.send(msg_types.SECURITY_STATUS, body, header)


def with_party(parties: str, tag: int, value: str) -> str:
    """The kept text of NoPartyIDs(453), with an entry in place of a field that FIX 4.4 no longer has."""
    count, delimiter, others = parties.partition("\x01")
    party = (
        f"{tags.PARTY_ID}={value}\x01{tags.PARTY_ID_SOURCE}=D\x01"
        f"{tags.PARTY_ROLE}={tags.FIELDS[tag].party_role}"
    )
    return f"{int(count) + 1}\x01{party}{delimiter}{others}"


def bare_legs_text(legs: tuple[Leg, ...]) -> str:
    """For the stock groups that have no LegRefID(654) and no LegPositionEffect(564)."""
    if not legs:
        return ""
    pieces = legs_text(legs, True).split("\x01")
    return "\x01".join([piece for piece in pieces if not piece.startswith(_ORDER_LEG_FIELDS)])


def _is_stock(tag: int, text: str) -> bool:
    for piece in f"{tag}={text}".split("\x01"):
        member, _, value = piece.partition("=")
        if member in _STOCK_CODES and value not in _STOCK_CODES[member]:
            return False
    return True
