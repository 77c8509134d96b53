"""Turns orders and replaces into requests. The dictionary has already checked tags, formats and codes."""

from typing import Final

from msgspec.structs import replace

from gateway.fix import tags
from gateway.fix.codes import CAPACITIES, ELIGIBILITIES, OPENS, ORDER_TYPES, SIDES, TIMES_IN_FORCE
from gateway.fix.inbound.flaws import Flaws
from gateway.fix.inbound.instructions import read_instructions, replace_instructions
from gateway.fix.inbound.instruments import read_legs, read_series
from gateway.fix.inbound.numbers import read_price, read_size
from gateway.model.commands import Request
from gateway.model.reasons import INVALID_EXPIRE_TIME, INVALID_ORDER
from gateway.model.series import Series
from gateway.model.strategy import Leg
from gateway.model.terms import OrderType, Terms
from gateway.model.times import NEVER
from sessions.message import Message
from sessions.timestamps import parse_timestamp
from sessions.wire import quote

_STOP_TYPES: Final = (OrderType.STOP, OrderType.STOP_LIMIT)


def decode_order(message: Message, default_efid: str) -> Request:
    """A NewOrderSingle or a NewOrderMultileg."""
    fields = message.fields
    flaws = Flaws()
    series: Series | None = None
    legs: tuple[Leg, ...] | None = None
    symbol = fields.get(tags.SYMBOL, "")
    if message.msg_type == "D":
        security_type = "OPT"
        series = read_series(fields, flaws)
        if series is not None and symbol == series.root:
            symbol = ""
    else:
        security_type = "MLEG"
        legs = read_legs(message.groups.get(tags.NO_LEGS, []), flaws)
    if fields.get(tags.SECURITY_TYPE, security_type) != security_type:
        flaws.add(INVALID_ORDER, f"SecurityType(167) must be {security_type} on 35={fields[tags.MSG_TYPE]}")

    terms = Terms(  # by position, which is markedly faster than by keyword
        SIDES[fields.get(tags.SIDE, "1")],
        read_size(fields[tags.ORDER_QTY], "OrderQty(38)", flaws),
        CAPACITIES[fields[tags.CAPACITY]],
        fields.get(tags.ON_BEHALF_OF_COMP_ID, default_efid),
        series,
        legs,
        read_price(fields.get(tags.PRICE), "Price(44)", flaws),
        ORDER_TYPES[fields[tags.ORD_TYPE]],
        read_price(fields.get(tags.STOP_PX), "StopPx(99)", flaws),
        TIMES_IN_FORCE[fields.get(tags.TIME_IN_FORCE, "0")],
        read_expire_time(fields.get(tags.EXPIRE_TIME), flaws),
        ELIGIBILITIES[fields.get(tags.SESSION_ELIGIBILITY, "R")],
        OPENS[fields.get(tags.OPEN_CLOSE, "")],
        read_instructions(message, flaws),
        fields.get(tags.ACCOUNT, ""),
        symbol,
        fields.get(tags.SENDER_SUB_ID, ""),
        fields.get(tags.TARGET_SUB_ID, ""),
    )
    return Request(fields[tags.CL_ORD_ID], terms, flaws.first)


def decode_replace(message: Message, current: Terms) -> Request:
    """The terms that the order would have. Side and instrument are the order's, whatever is sent."""
    fields = message.fields
    flaws = Flaws()
    order_type = ORDER_TYPES.get(fields.get(tags.ORD_TYPE, ""), current.order_type)
    if tags.STOP_PX in fields:
        stop_price = read_price(fields[tags.STOP_PX], "StopPx(99)", flaws)
    else:
        stop_price = current.stop_price if order_type in _STOP_TYPES else None
    terms = replace(
        current,
        quantity=read_size(fields[tags.ORDER_QTY], "OrderQty(38)", flaws),
        price=read_price(fields.get(tags.PRICE), "Price(44)", flaws),
        order_type=order_type,
        stop_price=stop_price,
        instructions=replace_instructions(message, current.instructions, flaws),
    )
    altered = _altered_fixed_term(fields, current, flaws)
    if altered:
        flaws.add(INVALID_ORDER, f"a replace cannot change the order's {altered}")
    return Request(fields[tags.CL_ORD_ID], terms, flaws.first)


def _altered_fixed_term(fields: dict[int, str], current: Terms, flaws: Flaws) -> str:
    """The name of a field that a replace may only repeat, and that this one sends with another value."""
    if (text := fields.get(tags.TIME_IN_FORCE)) and TIMES_IN_FORCE[text] is not current.time_in_force:
        return "TimeInForce(59)"
    if (text := fields.get(tags.EXPIRE_TIME)) and read_expire_time(text, flaws) != current.expire_ns:
        return "ExpireTime(126)"
    if (text := fields.get(tags.SESSION_ELIGIBILITY)) and ELIGIBILITIES[text] is not current.eligibility:
        return "SessionEligibility(22017)"
    if (text := fields.get(tags.CAPACITY)) and CAPACITIES[text] is not current.capacity:
        return "Capacity(47)"
    if (text := fields.get(tags.OPEN_CLOSE)) and current.legs is None and OPENS[text] != current.opens:
        return "OpenClose(77)"
    if (text := fields.get(tags.ACCOUNT)) and text != current.account:
        return "Account(1)"
    if (text := fields.get(tags.ON_BEHALF_OF_COMP_ID)) and text != current.efid:
        return "EFID, OnBehalfOfCompID(115)"
    return ""


def read_expire_time(text: str | None, flaws: Flaws) -> int | None:
    if text is None:
        return None
    expire_ns = parse_timestamp(text)
    if expire_ns is not None and 0 <= expire_ns < NEVER:
        return expire_ns
    flaws.add(INVALID_EXPIRE_TIME, f"ExpireTime(126) {quote(text)} is outside the years 1970 to 2115")
    return NEVER
