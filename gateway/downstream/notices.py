"""Reads a venue's news for all firms, in whichever dialect it speaks."""

import re
from typing import Final

from gateway.fix import fields as tags
from gateway.fix.codes import CAPACITIES, SIDES
from gateway.fix.dialects import Dialect
from gateway.fix.inbound.errors import DecodeErrors
from gateway.fix.inbound.instruments import read_leg_series, read_series, signed_ratio
from gateway.fix.inbound.numbers import read_price, read_size
from gateway.fix.outbound import events
from gateway.fix.outbound.events import AuctionNotice, session_state
from gateway.fix.outbound.standard import CLASS_HALTED
from gateway.fix.outbound.writer import AUCTION_TYPES
from gateway.fix.table import ALL
from gateway.model.auction import AuctionKind
from gateway.model.strategy import Leg
from gateway.model.terms import Capacity, Instructions, OrderType, Terms
from sessions.codec.encoder import encode
from sessions.codec.field_types import DATE, is_well_formed
from sessions.codec.message import Entry, Message
from sessions.codec.parser import parse
from sessions.codec.scanning import scan

_HEADER: Final = "35=R\x0149=-\x0156=-\x0134=1\x0152=19700101-00:00:00\x01"
_KINDS: Final = {code: kind for kind, code in AUCTION_TYPES.items()} | {
    kind.name: kind for kind in AuctionKind
}
_STANDARD_CAPACITIES: Final = {"A": Capacity.CUSTOMER, "P": Capacity.FIRM, "G": Capacity.FIRM}
_STATUS_TEXT: Final = re.compile(r"\w+ on trade date ([0-9]{8}) ")  # a Curbgate's, in standard FIX
_STATES: Final = (events.HALTED, events.OPEN, events.CLOSED, events.PRE_OPEN)


def auction_notice(message: Message, dialect: Dialect) -> AuctionNotice | None:
    """None unless, cut down to the dialect's fields, it is a valid announcement of one auction."""
    dictionary = dialect.dictionary()
    if "R" not in dictionary.layouts:
        return None
    body = "".join(
        [f"{tag}={value}\x01" for tag, value in scan(message.raw) if dialect.has_anywhere("R", tag)]
    )
    request = parse(encode(dictionary.begin_string, _HEADER + body), dictionary)
    related = request.groups.get(tags.NO_RELATED_SYM, [])
    if request.problem is not None or len(related) != 1:
        return None
    fields, errors = request.fields | related[0].fields, DecodeErrors()
    legs = _legs(related[0], errors)
    capacity = CAPACITIES.get(fields.get(tags.CAPACITY, "")) or _STANDARD_CAPACITIES.get(
        fields.get(tags.ORDER_CAPACITY, "")
    )
    price = read_price(fields.get(tags.PRICE), "", errors)
    terms = Terms(
        SIDES[fields[tags.SIDE]],
        read_size(fields[tags.ORDER_QTY], "", errors),
        capacity or Capacity.FIRM,
        fields.get(tags.EXEC_BROKER, ""),
        None if legs else read_series(fields, errors),
        legs or None,
        price,
        OrderType.MARKET if price is None else OrderType.LIMIT,
        instructions=Instructions(attributable=tags.EXEC_BROKER in fields),
    )
    stated_kind = _KINDS.get(fields.get(tags.AUCTION_TYPE) or fields.get(tags.TEXT, ""))
    kind = stated_kind or (AuctionKind.COA if legs else AuctionKind.AIM)
    notice = AuctionNotice(
        fields.get(tags.AUCTION_ID, fields[tags.QUOTE_REQ_ID]), kind, terms, fields[tags.EXPIRE_TIME]
    )
    notice.has_capacity = capacity is not None
    return notice if errors.first is None else None


def stated_session(message: Message, own_session_id: str) -> tuple[str, str]:
    """The TradingSessionID and TradSesStatus of an `h` or an `f`; no status if it cannot be read."""
    fields = message.fields
    session_id = fields.get(tags.TRADING_SESSION_ID, "")
    if message.msg_type == "h":
        state = fields.get(tags.TRAD_SES_STATUS, "")
        return session_id, state if session_id and state in _STATES else ""
    status = fields.get(tags.SECURITY_TRADING_STATUS, "")
    if tags.SYMBOL not in fields or status not in tags.FIELDS[tags.SECURITY_TRADING_STATUS].codes_in(ALL):
        return session_id, ""
    session_id = session_id or own_session_id
    return session_id, session_state(session_id, status == CLASS_HALTED)


def stated_trade_date(fields: dict[int, str]) -> int | None:
    """Some engines write an unset date as the year 1, whose number has too few digits to pass on."""
    text = fields.get(tags.TRADE_DATE, "")
    if not text and (said := _STATUS_TEXT.match(fields.get(tags.TEXT, ""))):
        text = said[1]
    return int(text) if is_well_formed(DATE, text) and not text.startswith("0") else None


def _legs(related: Entry, errors: DecodeErrors) -> tuple[Leg, ...]:
    legs = []
    for entry in related.groups.get(tags.NO_LEGS, ()):
        series = read_leg_series(entry.fields, errors)
        if series is not None:
            legs.append(Leg(series, signed_ratio(entry.fields, "", errors)))
    return tuple(legs)
