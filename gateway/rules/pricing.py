"""Checks on an order's price: its increment, and whether a spread's makes sense."""

from gateway.market.series.shapes import Shape, Spread, recognise_calendar
from gateway.model.choices import TimeInForce
from gateway.model.prices import format_price
from gateway.rules.context import CheckContext


def price_on_tick(context: CheckContext) -> str | None:
    """Rule 5.4. A FLEX order has increments of its own, which its venue checks."""
    if context.legs is not None or context.request.is_flex:
        return None
    return _off_tick(context, "Price(44)", context.price) or _off_tick(
        context, "StopPx(99)", context.stop_price
    )


def _off_tick(context: CheckContext, field: str, price: int | None) -> str | None:
    if price is None:
        return None
    tick = context.settings.tick(price)
    if price % tick == 0:
        return None
    return (
        f"{field} is {format_price(price)}, and at that level {context.listed_class.name} "
        f"trades in steps of {format_price(tick)}"
    )


def net_price_on_increment(context: CheckContext) -> str | None:
    """Rule 5.4. A box has an increment of its own."""
    price = context.price
    if context.legs is None or price is None or context.request.is_flex:
        return None
    spread = context.spread
    is_box = spread is not None and spread.shape is Shape.BOX
    increment = context.settings.box_increment if is_box else context.settings.net_increment
    if price % increment == 0:
        return None
    return (
        f"the net price is {format_price(price)}, and {context.listed_class.name} "
        f"{'boxes' if is_box else 'spreads'} trade in steps of {format_price(increment)}"
    )


def zero_priced_buy_cannot_rest(context: CheckContext) -> str | None:
    """Rule 5.34(b), as amended by SR-CBOE-2022-041."""
    if context.legs is None or context.price != 0:
        return None
    if (
        context.time_in_force is TimeInForce.IOC
        or context.is_for_par
        or context.is_crossed
        or not context.settings.zero_price_check
    ):
        return None
    spread = context.spread
    if spread is None or not spread.is_buy or spread.shape is Shape.BOX:
        return None
    return f"a buy {spread.shape.value} priced at zero must be IOC, Direct to PAR or half of a cross"


def all_buys_priced_as_debit(context: CheckContext) -> str | None:
    """Rule 5.34(b): each contract bought costs at least one increment."""
    if context.legs is None or context.price is None:
        return None
    direction = context.direction
    contracts = 0
    for leg in context.legs:
        if leg.ratio * direction < 0:
            return None
        contracts += abs(leg.ratio)
    debit = context.price * direction
    least = contracts * context.settings.net_increment
    buffer = context.settings.buy_strategy_buffer
    if debit >= least or -buffer <= debit < 0:
        return None
    if debit < 0:
        return (
            f"a spread that buys every leg may ask a credit of at most {format_price(buffer)}, "
            f"and this one asks {format_price(-debit)}"
        )
    return (
        f"a spread that buys every leg, {contracts} contracts in all, must pay at least "
        f"{format_price(least)}, and this one pays {format_price(debit)}"
    )


def debit_or_credit_suits_shape(context: CheckContext) -> str | None:
    """Rule 5.34(b)."""
    if context.legs is None or context.price is None:
        return None
    direction = context.direction
    spread = context.spread or recognise_calendar(context.legs, context.listings, direction)
    if spread is None:
        return None
    against = -_worth(context.price * direction, spread)
    buffer = context.settings.debit_credit_buffer
    if against <= buffer:
        return None
    side, asks = ("buy", "ask a credit") if spread.is_buy else ("sell", "pay a debit")
    return (
        f"a {side} {spread.shape.value} may {asks} of at most {format_price(buffer)}, "
        f"and this one's is {format_price(against)}"
    )


def within_max_value(context: CheckContext) -> str | None:
    """Rule 5.34(b). It holds for a sell as for a buy."""
    spread = context.spread
    if context.price is None or spread is None or spread.max_value is None:
        return None
    settings = context.settings
    share = spread.max_value * settings.max_value_percent // 100
    buffer = min(max(share, settings.max_value_buffer_min), settings.max_value_buffer_max)
    worth = _worth(context.price * context.direction, spread)
    if worth <= spread.max_value + buffer:
        return None
    return (
        f"this {spread.shape.value} is worth at most {format_price(spread.max_value)}, so it may be priced "
        f"up to {format_price(spread.max_value + buffer)}, and is priced at {format_price(worth)}"
    )


def _worth(debit: int, spread: Spread) -> int:
    """What the order's price says that the buy side of the shape is worth."""
    return debit if spread.is_buy else -debit
