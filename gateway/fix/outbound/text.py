"""Runs of fields that reports and forwarded orders share, as ready `tag=value` text."""

from typing import Final

from gateway.fix import codes
from gateway.fix import fields as tags
from gateway.fix.caches import remember
from gateway.model.prices import format_average, format_price, format_strike
from gateway.model.series import Series
from gateway.model.strategy import Leg
from gateway.model.terms import Terms
from sessions.codec.message import Message
from sessions.timestamps import format_timestamp

# Made once, because an f-string's cost grows with the number of its parts.
SIDE_TEXTS: Final = {side: f"{tags.SIDE}={code}\x01" for side, code in codes.SIDE_CODES.items()}
TYPE_TEXTS: Final = {each: f"{tags.ORD_TYPE}={code}\x01" for each, code in codes.ORDER_TYPE_CODES.items()}
TIME_IN_FORCE_TEXTS: Final = {
    each: f"{tags.TIME_IN_FORCE}={code}\x01" for each, code in codes.TIME_IN_FORCE_CODES.items()
}

# Each header field of a request, and the one that returns it.
_RETURNED_AS: Final = {
    tags.TARGET_SUB_ID: tags.SENDER_SUB_ID,
    tags.SENDER_SUB_ID: tags.TARGET_SUB_ID,
    tags.ON_BEHALF_OF_SUB_ID: tags.DELIVER_TO_SUB_ID,
    tags.TARGET_LOCATION_ID: tags.SENDER_LOCATION_ID,
    tags.SENDER_LOCATION_ID: tags.TARGET_LOCATION_ID,
    tags.ON_BEHALF_OF_LOCATION_ID: tags.DELIVER_TO_LOCATION_ID,
}
_SUB_IDS: Final = (f"{tags.SENDER_SUB_ID}=", f"{tags.TARGET_SUB_ID}=")
_LOCATIONS: Final = (f"{tags.SENDER_LOCATION_ID}=", f"{tags.TARGET_LOCATION_ID}=")

_prices: Final[dict[int, str]] = {}
_series: Final[dict[Series, str]] = {}
_fix44_series: Final[dict[Series, str]] = {}
_leg_series: Final[dict[Series, str]] = {}


def field(tag: int, value: str) -> str:
    """Nothing, for an empty value."""
    return f"{tag}={value}\x01" if value else ""


def price_text(price: int) -> str:
    text = _prices.get(price)
    return text if text is not None else remember(_prices, price, format_price(price))


def price_field(tag: int, price: int | None) -> str:
    return "" if price is None else f"{tag}={price_text(price)}\x01"


def average_text(value: int, quantity: int) -> str:
    if quantity != 0 and value % quantity == 0:
        return price_text(value // quantity)
    return format_average(value, quantity)


def expiry_text(terms: Terms, as_date: bool) -> str:
    """`as_date` is for standard FIX, which has ExpireDate(432) for an order that came with one."""
    expire_ns = terms.expire_ns
    if expire_ns is None:
        return ""
    if as_date and terms.expire_date:
        return field(tags.EXPIRE_DATE, str(terms.expire_date))
    return field(tags.EXPIRE_TIME, format_timestamp(expire_ns))


def effect_field(tag: int, opens: bool | None, otherwise: str = "") -> str:
    return field(tag, otherwise if opens is None else "O" if opens else "C")


def order_route(terms: Terms, logon_route: str) -> str:
    """The header fields that route a report back to its order's sender."""
    if not (terms.kept or terms.sender_sub_id or terms.target_sub_id):
        return f"{tags.DELIVER_TO_COMP_ID}={terms.efid}\x01{logon_route}"
    stated = dict(terms.kept)
    stated[tags.SENDER_SUB_ID], stated[tags.TARGET_SUB_ID] = terms.sender_sub_id, terms.target_sub_id
    return _route(terms.efid, stated, logon_route)


def route_back(request: Message, logon_route: str) -> str:
    """The header fields that route an answer back to the request's sender."""
    return _route(request.fields.get(tags.ON_BEHALF_OF_COMP_ID, ""), request.fields, logon_route)


def _route(efid: str, stated: dict[int, str], logon_route: str) -> str:
    """The Logon's SubIDs serve a request that has none, and so do its LocationIDs."""
    parts = [f"{ours}={value}\x01" for theirs, ours in _RETURNED_AS.items() if (value := stated.get(theirs))]
    if logon_route:
        for pair in (_SUB_IDS, _LOCATIONS):
            if not any(part.startswith(pair) for part in parts):
                parts += [part + "\x01" for part in logon_route.split("\x01") if part.startswith(pair)]
    return field(tags.DELIVER_TO_COMP_ID, efid) + "".join(parts)


def series_text(series: Series, as_fix44: bool = False) -> str:
    """What follows Symbol(55). Standard FIX 4.4 has a whole date and a CFI code, and no MaturityDay."""
    cache = _fix44_series if as_fix44 else _series
    text = cache.get(series)
    if text is None:
        month, day = divmod(series.expiry, 100)
        kind = field(tags.CFI_CODE, f"{_cfi_code(series)}XXXX") if as_fix44 else ""
        date = (
            field(tags.MATURITY_DATE, str(series.expiry))
            if as_fix44
            else field(tags.MATURITY_DAY, f"{day:02d}")
        )
        text = (
            f"{kind}{tags.SECURITY_TYPE}=OPT\x01{tags.MATURITY_MONTH_YEAR}={month}\x01{date}"
            f"{tags.PUT_OR_CALL}={int(series.is_call)}\x01{tags.STRIKE_PRICE}={format_strike(series.strike)}\x01"
        )
        remember(cache, series, text)
    return text


def legs_text(legs: tuple[Leg, ...], is_standard: bool, no_effect: str = "", with_kept: bool = False) -> str:
    """A leg without a LegRefID is numbered. That field starts an entry, except in standard FIX."""
    parts = [f"{tags.NO_LEGS}={len(legs)}\x01"]
    for number, leg in enumerate(legs, 1):
        reference = f"{tags.LEG_REF_ID}={leg.reference or number}\x01"
        terms = (
            f"{_leg_series_text(leg.series)}{tags.LEG_RATIO_QTY}={abs(leg.ratio)}\x01"
            f"{tags.LEG_SIDE}={codes.BUY if leg.ratio > 0 else codes.SELL}\x01"
            f"{effect_field(tags.LEG_POSITION_EFFECT, leg.opens, no_effect)}"
        )
        parts.append(terms + reference if is_standard else reference + terms)
        if with_kept:
            parts += [field(tag, text) for tag, text in leg.kept]
    return "".join(parts)


def _leg_series_text(series: Series) -> str:
    text = _leg_series.get(series)
    if text is None:
        text = (
            f"{tags.LEG_SYMBOL}={series.root}\x01{tags.LEG_CFI_CODE}={_cfi_code(series)}\x01"
            f"{tags.LEG_MATURITY_DATE}={series.expiry}\x01{tags.LEG_STRIKE_PRICE}={format_strike(series.strike)}\x01"
        )
        remember(_leg_series, series, text)
    return text


def _cfi_code(series: Series) -> str:
    return "OC" if series.is_call else "OP"
