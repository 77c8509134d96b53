"""Checks on what the message itself says: its ClOrdID, ranges and contradictions."""

from typing import Final

from gateway.model.choices import OrderType, TimeInForce
from gateway.model.client_settings import DialectName
from gateway.model.order import Order
from gateway.model.prices import DOLLAR, format_price
from gateway.model.terms import Capacity
from gateway.rules.cboe_port import cl_ord_id_fault
from gateway.rules.context import CheckContext
from gateway.rules.wording import TIME_IN_FORCE_NAMES, TYPE_NAMES, expiry_field, quoted

MAX_CL_ORD_ID_CHARACTERS: Final = 20
MAX_STANDARD_CL_ORD_ID_CHARACTERS: Final = 64
# Together these keep price x contracts x 100 below 2**57.
MAX_CONTRACTS: Final = 999_999
MAX_PRICE: Final = 100_000 * DOLLAR


def unused_cl_ord_id(context: CheckContext) -> str | None:
    """A replace needs a new ClOrdID too: it may not reuse its own order's."""
    cl_ord_id = context.request.cl_ord_id
    holder = context.client.orders.get(cl_ord_id)
    if holder is None:
        return None
    if holder is context.replacing:
        return (
            f"ClOrdID {quoted(cl_ord_id)} already names the order being replaced; a replace needs a new one"
        )
    return held_by(cl_ord_id, holder)


def held_by(cl_ord_id: str, holder: Order) -> str:
    return f"ClOrdID {quoted(cl_ord_id)} belongs to live order {holder.id}"


def cl_ord_id_form(context: CheckContext) -> str | None:
    if context.instructions is not None and context.instructions.quote_id:
        return None  # the gateway makes up the ClOrdIDs of bulk bids and offers
    if context.client.speaks_cboe:
        return cl_ord_id_fault(context.request.cl_ord_id)
    length = len(context.request.cl_ord_id)
    if 1 <= length <= MAX_CL_ORD_ID_CHARACTERS:
        return None
    is_standard = context.client.dialect is DialectName.STANDARD
    most = MAX_STANDARD_CL_ORD_ID_CHARACTERS if is_standard else MAX_CL_ORD_ID_CHARACTERS
    return None if 1 <= length <= most else f"ClOrdID(11) has {length} characters, and must have 1 to {most}"


def size_in_range(context: CheckContext) -> str | None:
    """The limit holds for each leg of a spread as well."""
    quantity = context.quantity
    if not 1 <= quantity <= MAX_CONTRACTS:
        return f"OrderQty(38) is {quantity}, and must be 1 to {MAX_CONTRACTS}"
    if context.legs is not None:
        for number, leg in enumerate(context.legs, 1):
            ratio = abs(leg.ratio)
            if not 1 <= ratio * quantity <= MAX_CONTRACTS:
                return (
                    f"leg {number} comes to {ratio * quantity} contracts at LegRatioQty(623) {ratio}, "
                    f"and must come to 1 to {MAX_CONTRACTS}"
                )
    return None


def price_suits_type(context: CheckContext) -> str | None:
    """Rule 5.6(b). Only a spread's net price may be zero or a credit."""
    price = context.price
    if context.order_type is OrderType.MARKET or context.order_type is OrderType.STOP:
        if price is None:
            return None
        return f"a {TYPE_NAMES[context.order_type]} order takes no Price(44), and has {format_price(price)}"
    if price is None:
        return f"a {TYPE_NAMES[context.order_type]} order needs a Price(44)"
    if context.legs is None:
        return _outside_price_range("Price(44)", price)
    if -MAX_PRICE <= price <= MAX_PRICE:
        return None
    return f"Price(44) is {format_price(price)}, and must be within {format_price(MAX_PRICE)} of zero"


def stop_price_suits_type(context: CheckContext) -> str | None:
    """Rule 5.6(c)."""
    stop_price = context.stop_price
    is_stop = context.order_type is OrderType.STOP or context.order_type is OrderType.STOP_LIMIT
    if stop_price is None:
        return f"a {TYPE_NAMES[context.order_type]} order needs a StopPx(99)" if is_stop else None
    if is_stop:
        return _outside_price_range("StopPx(99)", stop_price)
    return f"a {TYPE_NAMES[context.order_type]} order takes no StopPx(99), and has {format_price(stop_price)}"


def _outside_price_range(field: str, price: int) -> str | None:
    if 0 < price <= MAX_PRICE:
        return None
    return f"{field} is {format_price(price)}, and must be above zero and at most {format_price(MAX_PRICE)}"


def expire_time_only_with_gtd(context: CheckContext) -> str | None:
    """Rule 5.6(d)."""
    if context.terms.expire_ns is None or context.time_in_force is TimeInForce.GTD:
        return None
    return (
        f"{expiry_field(context.terms)} is for GTD orders, "
        f"and this one is {TIME_IN_FORCE_NAMES[context.time_in_force]}"
    )


def open_or_close_stated(context: CheckContext) -> str | None:
    """Only market makers may leave it out."""
    terms = context.terms
    missing = ""
    if context.legs is not None:
        for number, leg in enumerate(context.legs, 1):
            if leg.opens is None:
                missing = f"LegPositionEffect(564) of leg {number}"
                break
    elif terms.opens is None:
        missing = "OpenClose(77)"
    if not missing or terms.capacity in (Capacity.MARKET_MAKER, Capacity.AWAY_MARKET_MAKER):
        return None
    return f"{missing} is missing with capacity {terms.capacity.value}; only M and N may leave it out"
