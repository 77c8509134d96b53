"""The parts of a report that depend only on an order's terms, as ready "tag=value" text."""

from typing import Final

from gateway.fix import tags
from gateway.fix.caches import remember
from gateway.fix.codes import ORDER_TYPE_CODES, SIDE_CODES, TIME_IN_FORCE_CODES
from gateway.model.prices import format_average, format_price, format_strike
from gateway.model.series import Series
from gateway.model.strategy import Leg
from gateway.model.terms import Instructions, Terms
from sessions.message import Message
from sessions.timestamps import format_timestamp

NO_SYMBOL: Final = "[N/A]"  # the standard's word for it

# With their neighbours' fixed text, since joining costs by the part.
_SIDE_THEN_SIZE: Final = {side: f"54={code}\x0138=" for side, code in SIDE_CODES.items()}
_TYPE_AFTER_SIZE: Final = {each: f"\x0140={code}\x01" for each, code in ORDER_TYPE_CODES.items()}
_TIME_IN_FORCE: Final = {each: f"59={code}\x01" for each, code in TIME_IN_FORCE_CODES.items()}

_prices: Final[dict[int, str]] = {}
_series: Final[dict[Series, str]] = {}
_leg_series: Final[dict[Series, str]] = {}


def price_text(price: int) -> str:
    text = _prices.get(price)
    return text if text is not None else remember(_prices, price, format_price(price))


def average_text(value: int, quantity: int) -> str:
    if quantity != 0 and value % quantity == 0:
        return price_text(value // quantity)
    return format_average(value, quantity)


def routing_text(efid: str, sender_sub_id: str, target_sub_id: str, logon_route: str) -> str:
    """Header fields that send an answer back the way its request came, or else the way the Logon did."""
    route = f"50={target_sub_id}\x01" if target_sub_id else ""
    if sender_sub_id:
        route += f"57={sender_sub_id}\x01"
    return f"128={efid}\x01{route or logon_route}" if efid else route or logon_route


def route_back(request: Message, logon_route: str) -> str:
    fields = request.fields
    return routing_text(
        fields.get(tags.ON_BEHALF_OF_COMP_ID, ""),
        fields.get(tags.SENDER_SUB_ID, ""),
        fields.get(tags.TARGET_SUB_ID, ""),
        logon_route,
    )


def marks_text(instructions: Instructions | None) -> str:
    """The message that the order came in, and the marks that it carries."""
    if instructions is None:
        return ""
    text = f"117={instructions.quote_id}\x01" if instructions.quote_id else ""
    if instructions.cross_id:
        text += f"548={instructions.cross_id}\x01"
    if instructions.attributable:
        text += "9732=Y\x01"
    if instructions.compression:
        text += "22006=Y\x01"
    return text


def account_text(terms: Terms) -> str:
    return f"1={terms.account}\x01" if terms.account else ""


def terms_text(terms: Terms) -> str:
    """The account, instrument, side, size, type, prices, time in force and marks."""
    series = terms.series
    if series is not None:
        instrument = series_text(series, terms.symbol)
    elif terms.legs is not None:
        instrument = _spread_text(terms.legs, terms.symbol)
    else:
        instrument = f"55={terms.symbol or NO_SYMBOL}\x01"
    price, stop_price, expire_ns = terms.price, terms.stop_price, terms.expire_ns
    limit = "" if price is None else f"44={price_text(price)}\x01"
    stop = "" if stop_price is None else f"99={price_text(stop_price)}\x01"
    expiry = "" if expire_ns is None else f"126={format_timestamp(expire_ns)}\x01"
    return (
        f"{account_text(terms)}{instrument}{_SIDE_THEN_SIZE[terms.side]}{terms.quantity}"
        f"{_TYPE_AFTER_SIZE[terms.order_type]}{limit}{stop}"
        f"{_TIME_IN_FORCE[terms.time_in_force]}{expiry}{marks_text(terms.instructions)}"
    )


def series_text(series: Series, symbol: str) -> str:
    """`symbol` is what the client sent, where that was more than the root."""
    text = _series.get(series)
    if text is None:
        month, day = divmod(series.expiry, 100)
        text = (
            f"55={series.root}\x01167=OPT\x01200={month}\x01205={day:02d}\x01"
            f"201={int(series.is_call)}\x01202={format_strike(series.strike)}\x01"
        )
        remember(_series, series, text)
    return "55=" + symbol + text[text.index("\x01") :] if symbol else text


def _spread_text(legs: tuple[Leg, ...], symbol: str) -> str:
    head = f"55={symbol or (legs[0].series.root if legs else NO_SYMBOL)}\x01167=MLEG\x01442=3\x01"
    return head + legs_text(legs) if legs else head


def legs_text(legs: tuple[Leg, ...]) -> str:
    parts = [f"555={len(legs)}\x01"]
    for number, leg in enumerate(legs, 1):
        opens = leg.opens
        side = "1" if leg.ratio > 0 else "2"
        effect = "" if opens is None else "564=O\x01" if opens else "564=C\x01"
        parts.append(
            f"654={leg.reference or number}\x01{_leg_series_text(leg.series)}"
            f"623={abs(leg.ratio)}\x01624={side}\x01{effect}"
        )
    return "".join(parts)


def _leg_series_text(series: Series) -> str:
    text = _leg_series.get(series)
    if text is None:
        right = "OC" if series.is_call else "OP"
        strike = format_strike(series.strike)
        text = f"600={series.root}\x01608={right}\x01611={series.expiry}\x01612={strike}\x01"
        remember(_leg_series, series, text)
    return text
