"""Turns orders, replaces and cancels into requests. The dictionary has checked tags, formats and codes."""

from typing import Final

from msgspec.structs import replace

from gateway.fix import codes, msg_types
from gateway.fix import fields as tags
from gateway.fix.inbound.errors import DecodeErrors
from gateway.fix.inbound.instruments import Directory, is_short_form, read_legs, resolve_series
from gateway.fix.inbound.kept import read_kept, replace_kept, venue_only
from gateway.fix.inbound.numbers import exact, read_price, read_size
from gateway.fix.inbound.screen import unserved_field
from gateway.fix.instructions import INSTRUCTION_TAGS, read_instructions, replace_instructions
from gateway.model.choices import Eligibility
from gateway.model.client import Client
from gateway.model.client_settings import DialectName
from gateway.model.prices import DOLLAR, format_strike
from gateway.model.reasons import INVALID_EXPIRE_TIME, INVALID_ORDER, NOT_AVAILABLE, Refusal
from gateway.model.requests import Request
from gateway.model.series import Series
from gateway.model.strategy import Kept, Leg
from gateway.model.terms import Capacity, Instructions, OrderType, Terms, TimeInForce
from gateway.model.times import MILLISECOND, NEVER
from sessions.codec.encoder import quote
from sessions.codec.message import Message
from sessions.timestamps import parse_timestamp

_STOP_TYPES: Final = (OrderType.STOP, OrderType.STOP_LIMIT)
_STANDARD_CAPACITY_TAGS: Final = frozenset(
    [tags.CUSTOMER_OR_FIRM, tags.ORDER_CAPACITY, tags.ORDER_RESTRICTIONS]
)
_STANDARD_SESSION_TAGS: Final = frozenset([tags.TRADING_SESSION_ID, tags.NO_TRADING_SESSIONS])
_NEW_ORDERS: Final = (msg_types.NEW_ORDER_SINGLE, msg_types.NEW_ORDER_MULTILEG)
# The standard's fields may fit several of Cboe's capacities. The first of these that fits is taken.
_CAPACITIES_BY_PREFERENCE: Final = [codes.CAPACITIES[code] for code in "CFBMUNJL"]
_IGNORED_ON_CBOE_REPLACE: Final = (tags.ACCOUNT, tags.EXEC_INST, tags.OPEN_CLOSE)
_NO_SPREADS: Final = Refusal(
    NOT_AVAILABLE,
    "standard FIX 4.2 has no NoLegs(555) to report a spread with; use FIX 4.4, or another dialect",
)
_RESENT: Final = Refusal(INVALID_ORDER, "Cboe's port refuses an order with PossDupFlag(43); send it anew")
_UNTIMED: Final = "Cboe's port needs TransactTime(60) on every request"


def decode_order(message: Message, client: Client, directory: Directory) -> Request:
    """A NewOrderSingle or a NewOrderMultileg."""
    errors = DecodeErrors()
    is_spread = message.msg_type != msg_types.NEW_ORDER_SINGLE
    fields = _as_cboe_reads_order(message, errors) if client.speaks_cboe else message.fields
    series: Series | None = None
    legs: tuple[Leg, ...] | None = None
    opens: bool | None = None
    symbol = fields.get(tags.SYMBOL, "")
    if is_spread:
        legs = read_legs(message, client, directory, errors)
    else:
        series = resolve_series(fields, client, directory, errors)
        if series is not None and symbol == series.root:
            symbol = ""
        effect = fields.get(tags.OPEN_CLOSE)
        opens = client.default_opens if effect is None else codes.OPENS[effect]
    security_type = "MLEG" if is_spread else "OPT"
    if fields.get(tags.SECURITY_TYPE, security_type) != security_type:
        errors.add(INVALID_ORDER, f"SecurityType(167) must be {security_type} on 35={fields[tags.MSG_TYPE]}")
    if tags.ORDER_QTY not in fields:
        errors.add(INVALID_ORDER, "OrderQty(38) is missing")
    instructions: Instructions | None = None
    spelled: Kept = ()
    if message.has_any(INSTRUCTION_TAGS):
        instructions, spelled = read_instructions(fields, is_spread, client.speaks_cboe, errors)

    terms = Terms(  # by position, which is markedly faster than by keyword
        codes.SIDES[fields.get(tags.SIDE, codes.BUY)],
        read_size(fields.get(tags.ORDER_QTY, "0"), "OrderQty(38)", errors),
        _read_capacity(message, client, errors),
        fields.get(tags.ON_BEHALF_OF_COMP_ID, client.default_efid),
        series,
        legs,
        read_price(fields.get(tags.PRICE), "Price(44)", errors),
        codes.ORDER_TYPES[fields.get(tags.ORD_TYPE, "2")],
        read_price(fields.get(tags.STOP_PX), "StopPx(99)", errors),
        codes.TIMES_IN_FORCE[fields.get(tags.TIME_IN_FORCE, "0")],
        read_expire_time(fields.get(tags.EXPIRE_TIME), errors),
        _read_eligibility(message, Eligibility.RTH_ONLY, errors),
        opens,
        instructions,
        fields.get(tags.ACCOUNT, ""),
        symbol,
        fields.get(tags.SENDER_SUB_ID, ""),
        fields.get(tags.TARGET_SUB_ID, ""),
        spelled + read_kept(message, client, errors),
        0,
        client.speaks_cboe,
    )
    if tags.EXPIRE_DATE in fields:
        terms = _with_expire_date(terms, fields, directory, errors)
    request = _request(message, client, terms, errors)
    if is_spread and client.dialect is DialectName.STANDARD and fields[tags.BEGIN_STRING] == "FIX.4.2":
        request.unserved = _NO_SPREADS
    elif client.speaks_cboe and fields.get(tags.POSS_DUP_FLAG) == "Y":
        request.unserved = _RESENT
    return request


def decode_replace(message: Message, client: Client, directory: Directory, current: Terms) -> Request:
    """The terms that the order would have. Side and instrument stay the order's."""
    errors = DecodeErrors()
    fields = message.fields
    if client.speaks_cboe:
        fields = _as_cboe_reads(fields, current.time_in_force is TimeInForce.IOC, errors)
        for tag in _IGNORED_ON_CBOE_REPLACE:
            fields.pop(tag, None)
    order_type = codes.ORDER_TYPES.get(fields.get(tags.ORD_TYPE, ""), current.order_type)
    if tags.STOP_PX in fields:
        stop_price = read_price(fields[tags.STOP_PX], "StopPx(99)", errors)
    else:
        stop_price = current.stop_price if order_type in _STOP_TYPES else None
    has_instructions = message.has_any(INSTRUCTION_TAGS)
    terms = replace(
        current,
        quantity=read_size(fields[tags.ORDER_QTY], "OrderQty(38)", errors),
        price=read_price(fields.get(tags.PRICE), "Price(44)", errors),
        order_type=order_type,
        stop_price=stop_price,
        instructions=replace_instructions(fields, current, errors)
        if has_instructions
        else current.instructions,
        kept=replace_kept(message, client, current.kept, errors),
    )
    if altered := _altered_fixed_term(message, fields, current, directory, errors):
        errors.add(INVALID_ORDER, f"a replace cannot change the order's {altered}")
    if contradiction := _contradiction(message, client, directory, current):
        errors.add(INVALID_ORDER, contradiction)
    return _request(message, client, terms, errors)


def cancel_fault(message: Message, client: Client, directory: Directory, current: Terms) -> Refusal | None:
    """A cancel may repeat any of its order's fields. Standard FIX and Cboe's port each check a few."""
    fields = message.fields
    cause = _contradiction(message, client, directory, current)
    if client.speaks_cboe:
        quantity = fields.get(tags.ORDER_QTY)
        if tags.TRANSACT_TIME not in fields:
            cause = _UNTIMED
        elif quantity is not None and exact(quantity) != current.quantity * DOLLAR:
            cause = f"OrderQty(38) is {quote(quantity)}, and the order's is {current.quantity}; leave it out"
    return Refusal(INVALID_ORDER, cause) if cause else None


def decode_definition(message: Message, client: Client, directory: Directory) -> tuple[Leg, ...] | Refusal:
    """The legs of the complex instrument that a SecurityDefinitionRequest asks for."""
    errors = DecodeErrors()
    legs = read_legs(message, client, directory, errors)
    return unserved_field(message, client) or untimed(message, client) or errors.first or legs


def untimed(message: Message, client: Client) -> Refusal | None:
    """Cboe's port requires TransactTime(60). This checks it on a request that is not about one order."""
    is_untimed = client.speaks_cboe and tags.TRANSACT_TIME not in message.fields
    return Refusal(INVALID_ORDER, _UNTIMED) if is_untimed else None


def read_expire_time(text: str | None, errors: DecodeErrors) -> int | None:
    if text is None:
        return None
    expire_ns = parse_timestamp(text)
    if expire_ns is not None and 0 <= expire_ns < NEVER:
        return expire_ns
    errors.add(INVALID_EXPIRE_TIME, f"ExpireTime(126) {quote(text)} is outside the years 1970 to 2115")
    return NEVER


def _request(message: Message, client: Client, terms: Terms, errors: DecodeErrors) -> Request:
    request = Request(message.fields[tags.CL_ORD_ID], terms, errors.first)
    request.unserved = unserved_field(message, client)
    if terms.kept or terms.legs is not None:
        request.venue_only = venue_only(terms)
        request.is_flex = terms.kept_text(tags.FLEX_AUCTION_DURATION) != ""
    return request


def _as_cboe_reads_order(message: Message, errors: DecodeErrors) -> dict[int, str]:
    fields = message.fields
    msg_type = fields[tags.MSG_TYPE]  # for an order in a cross, this is the cross's
    if tags.SECURITY_TYPE not in fields and msg_type in _NEW_ORDERS:
        security_type = "OPT" if msg_type == msg_types.NEW_ORDER_SINGLE else "MLEG"
        errors.add(INVALID_ORDER, f"Cboe's port needs SecurityType(167) {security_type}")
    is_spread_sale = msg_type == msg_types.NEW_ORDER_MULTILEG and fields.get(tags.SIDE) == codes.SELL
    if is_spread_sale and not is_short_form(message.groups[tags.NO_LEGS]):
        cause = "Cboe's port reads whole legs as they are written; for Side(54) 2, reverse them and the price"
        errors.add(INVALID_ORDER, cause)
    return _as_cboe_reads(fields, fields.get(tags.TIME_IN_FORCE) == "3", errors)


def _as_cboe_reads(fields: dict[int, str], is_ioc: bool, errors: DecodeErrors) -> dict[int, str]:
    """A copy, without the fields that Cboe's port ignores."""
    if tags.TRANSACT_TIME not in fields:
        errors.add(INVALID_ORDER, _UNTIMED)
    fields = fields.copy()
    for tag in (tags.MAX_FLOOR, tags.DISPLAY_RANGE) if is_ioc else (tags.MIN_QTY,):
        fields.pop(tag, None)
    return fields


def _read_capacity(message: Message, client: Client, errors: DecodeErrors) -> Capacity:
    fields = message.fields
    if message.has_any(_STANDARD_CAPACITY_TAGS):
        fitting = _fitting_capacities(fields, errors)
        if fitting:
            return fitting[0]
        errors.add(
            INVALID_ORDER, "the order's fields disagree on its capacity: see tags 47, 204, 528 and 529"
        )
    elif (code := fields.get(tags.CAPACITY)) is not None:
        return codes.CAPACITIES[code]
    elif (default := client.settings.default_capacity) is not None:
        return default
    else:
        sources = "Capacity(47)" if client.speaks_cboe else "CustomerOrFirm(204) or OrderCapacity(528)"
        cause = f"the order has no capacity: send {sources}, or set the client's default_capacity"
        is_simple = message.msg_type == msg_types.NEW_ORDER_SINGLE
        if is_simple and tags.OPEN_CLOSE not in fields and client.default_opens is None:
            cause += "; and OpenClose(77), or set default_open_close"
        errors.add(INVALID_ORDER, cause)
    return Capacity.FIRM


def _fitting_capacities(fields: dict[int, str], errors: DecodeErrors) -> list[Capacity]:
    """The capacities that agree with all of the message's capacity fields."""
    letters = set(fields.get(tags.CAPACITY, "CFBMUNJL"))
    if (customer_or_firm := fields.get(tags.CUSTOMER_OR_FIRM)) is not None:
        letters &= set("CU" if customer_or_firm == "0" else "FBMNJL")
    if (order_capacity := fields.get(tags.ORDER_CAPACITY)) is not None:
        letters -= set("F" if order_capacity == "A" else "CU")
    if (restrictions := fields.get(tags.ORDER_RESTRICTIONS)) == codes.MARKET_MAKING:
        letters &= set("MN")
    elif restrictions is not None:
        errors.add(
            NOT_AVAILABLE, f"OrderRestrictions(529) {quote(restrictions)} is not served; send only 5, or none"
        )
    return [capacity for capacity in _CAPACITIES_BY_PREFERENCE if capacity.value in letters]


def _read_eligibility(message: Message, default: Eligibility, errors: DecodeErrors) -> Eligibility:
    fields = message.fields
    code = fields.get(tags.SESSION_ELIGIBILITY)
    if not message.has_any(_STANDARD_SESSION_TAGS):
        return default if code is None else codes.ELIGIBILITIES[code]
    named = {
        entry.fields[tags.TRADING_SESSION_ID] for entry in message.groups.get(tags.NO_TRADING_SESSIONS, [])
    }
    own = set(fields.get(tags.TRADING_SESSION_ID, "").split())
    # A replace may echo the TradingSessionID of a fill, which is not a request to change the sessions.
    if message.msg_type in _NEW_ORDERS or not own <= set(codes.SESSIONS_OF[default]):
        named |= own
    if not named:
        return default if code is None else codes.ELIGIBILITIES[code]
    for eligibility, sessions in codes.SESSIONS_OF.items():
        if named == set(sessions):
            if code is not None and codes.ELIGIBILITIES[code] is not eligibility:
                errors.add(INVALID_ORDER, "TradingSessionID(336) and SessionEligibility(22017) disagree")
            return eligibility
    cause = (
        f"TradingSessionID(336) names {quote(' '.join(sorted(named)))}; send RTH alone, "
        "or in NoTradingSessions(386) RTH and CURB, or GTH, RTH and CURB"
    )
    errors.add(INVALID_ORDER, cause)
    return default


def _with_expire_date(
    terms: Terms, fields: dict[int, str], directory: Directory, errors: DecodeErrors
) -> Terms:
    """With ExpireTime as well, the earlier holds."""
    date = int(fields[tags.EXPIRE_DATE])
    series = terms.legs[0].series if terms.legs else terms.series
    end_ns = None if series is None else directory.last_session_end_ns(series.root, terms.eligibility, date)
    if end_ns is None:
        errors.add(INVALID_EXPIRE_TIME, f"ExpireDate(432) {fields[tags.EXPIRE_DATE]} is outside the calendar")
        return terms
    if tags.TIME_IN_FORCE not in fields:
        terms = replace(terms, time_in_force=TimeInForce.GTD)
    if terms.expire_ns is not None and terms.expire_ns < end_ns:
        return terms
    return replace(terms, expire_ns=end_ns, expire_date=date)


def _altered_fixed_term(
    message: Message, fields: dict[int, str], current: Terms, directory: Directory, errors: DecodeErrors
) -> str:
    """The name of a field that a replace may only repeat, and that this one sends with another value."""
    if (text := fields.get(tags.TIME_IN_FORCE)) and codes.TIMES_IN_FORCE[text] is not current.time_in_force:
        return "TimeInForce(59)"
    if tags.EXPIRE_TIME in fields or tags.EXPIRE_DATE in fields:
        stated = replace(
            current, expire_ns=read_expire_time(fields.get(tags.EXPIRE_TIME), errors), expire_date=0
        )
        if tags.EXPIRE_DATE in fields:
            stated = _with_expire_date(stated, fields, directory, errors)
        if not _expire_together(stated, current):
            return "ExpireDate(432)" if stated.expire_date else "ExpireTime(126)"
    if _read_eligibility(message, current.eligibility, errors) is not current.eligibility:
        return "SessionEligibility(22017)" if tags.SESSION_ELIGIBILITY in fields else "TradingSessionID(336)"
    if current.capacity not in _fitting_capacities(fields, errors):
        return (
            "Capacity(47)"
            if tags.CAPACITY in fields
            else "capacity, CustomerOrFirm(204) or OrderCapacity(528)"
        )
    if (text := fields.get(tags.OPEN_CLOSE)) and current.legs is None and codes.OPENS[text] != current.opens:
        return "OpenClose(77)"
    if (text := fields.get(tags.ACCOUNT)) and text != current.account:
        return "Account(1)"
    if (text := fields.get(tags.ON_BEHALF_OF_COMP_ID)) and text != current.efid:
        return "EFID, OnBehalfOfCompID(115)"
    return ""


def _expire_together(stated: Terms, current: Terms) -> bool:
    """To the millisecond, which is all that a report echoes."""
    if stated.expire_date and stated.expire_date == current.expire_date:
        return True
    if stated.expire_ns is None or current.expire_ns is None:
        return False
    return stated.expire_ns // MILLISECOND == current.expire_ns // MILLISECOND


def _contradiction(message: Message, client: Client, directory: Directory, current: Terms) -> str:
    """Standard FIX has a cancel or replace repeat the side and the instrument, so that a mix-up is caught."""
    if client.dialect is not DialectName.STANDARD:
        return ""
    fields = message.fields
    if codes.SIDES.get(fields.get(tags.SIDE, ""), current.side) is not current.side:
        return f"Side(54) is {fields[tags.SIDE]}, and the order is a {current.side.value}"
    series = current.series
    if series is None:
        if not message.groups.get(tags.NO_LEGS):
            return ""
        legs = read_legs(message, client, directory, DecodeErrors())
        is_same = {(leg.series, leg.ratio) for leg in legs} == {
            (leg.series, leg.ratio) for leg in current.legs or ()
        }
        return "" if is_same else "NoLegs(555) has other legs than the order's"
    own = {
        tags.SYMBOL: series.root,
        tags.MATURITY_DATE: str(series.expiry),
        tags.PUT_OR_CALL: str(int(series.is_call)),
        tags.STRIKE_PRICE: format_strike(series.strike),
    }
    stated = own | fields
    if stated[tags.SYMBOL] == codes.NO_SYMBOL:
        stated[tags.SYMBOL] = series.root
    is_same_series = resolve_series(stated, client, directory, DecodeErrors()) == series
    if is_same_series and not message.groups.get(tags.NO_LEGS):
        return ""
    return f"Symbol(55) and the fields with it name another instrument than the order's, {series}"
