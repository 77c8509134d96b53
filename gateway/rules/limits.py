"""Checks on who may trade, how fast and how much (Rule 5.34(c); SEC Rule 15c3-5).

A limit may have been lowered since an order came in, so a replace that asks for no more passes those on size
and value.
"""

from gateway.model.client import Client
from gateway.model.exposure import notional_of
from gateway.model.lockout import Origin
from gateway.model.prices import DOLLAR, format_price
from gateway.model.reasons import LOCKED_OUT, Refusal
from gateway.model.terms import Terms
from gateway.rules.context import CheckContext
from gateway.rules.instruments import largest_ratio
from gateway.rules.wording import TYPE_NAMES, quoted


def efid_allowed(context: CheckContext) -> str | None:
    efid = context.terms.efid
    if efid == context.client.default_efid or context.client.may_use(efid) or context.lowers_risk:
        return None
    return foreign_efid(context.client, efid)


def foreign_efid(client: Client, efid: str) -> str:
    return f"the EFID is {quoted(efid)}, and the client may use only {', '.join(client.efids)}"


def class_allowed(context: CheckContext) -> str | None:
    restricted = context.limits.restricted_class
    if not restricted or context.lowers_risk:
        return None
    for listing in context.listings:
        for name in (listing.option_class.name, listing.series.root):
            if name in restricted:
                return f"the client may not trade {name}"
    return None


def not_locked_out(context: CheckContext) -> Refusal | None:
    """Returns a `Refusal` and not just its text, since Cboe's reports also give the lockout's scope."""
    controls = context.controls
    if not controls.lockouts:
        return None
    for lockout in controls.lockouts_over(context.client.name, context.terms, context.listed_class.name):
        is_own = lockout.origin is Origin.CLIENT
        if not (is_own and controls.asks_reset):
            remedy = "an order carries RiskReset(7692)" if is_own else "an operator resets it"
            cause = f"{lockout.scope} is locked out until {remedy}: {lockout.cause}"
            return Refusal(LOCKED_OUT, cause, subreason=lockout.scope.subreason)
    return None


def within_rate(context: CheckContext) -> str | None:
    return over_rate(context.limits.rate_limit) if context.controls.over_rate else None


def over_rate(limit: int) -> str:
    return f"this would be message {limit + 1} within a second, and the limit is {limit}"


def within_order_size(context: CheckContext) -> str | None:
    limit = context.limits.max_order_size
    size = _size(context, context.terms)
    if context.legs is not None:
        size *= largest_ratio(context.legs)
    if size <= limit or limit == 0:
        return None
    if context.replacing is not None and context.quantity <= context.replacing.latest_terms.quantity:
        return None
    subject = "the order" if context.legs is None else "the largest leg"
    return f"{subject} is for {size} contracts, and the limit is {limit}"


def within_open_orders(context: CheckContext) -> str | None:
    limit = context.limits.max_open_orders
    if limit == 0 or context.replacing is not None:
        return None
    count = context.controls.exposure(context.client.name).live_orders + len(context.crossed_with) + 1
    return None if count <= limit else f"this would make {count} live orders, and the limit is {limit}"


def within_notional(context: CheckContext) -> str | None:
    limit = context.limits.max_notional * DOLLAR
    if limit == 0:
        return None
    if context.price is None:
        return _unbounded(context, limit)
    value = notional_of(context.terms, _size(context, context.terms))
    if value <= limit:
        return None
    if context.replacing is not None:
        before = context.replacing.latest_terms
        if value <= notional_of(before, _size(context, before)):
            return None
    return f"the order comes to {_dollars(value)}, and the limit is {_dollars(limit)}"


def within_credit(context: CheckContext) -> str | None:
    limit = context.limits.credit_limit * DOLLAR
    if limit == 0:
        return None
    if context.price is None:
        return _unbounded(context, limit)
    terms, order = context.terms, context.replacing
    exposure = context.controls.exposure(context.client.name)
    if order is None:
        added = notional_of(terms, terms.quantity)
    else:
        added = notional_of(terms, order.leaves_after(terms)) - (order.reserved or 0)
        if added <= 0:
            return None
    for other in context.crossed_with:
        added += notional_of(other, other.quantity)
    total = exposure.open + exposure.executed + added
    if total <= limit:
        return None
    return (
        f"{_dollars(added)} more, with {_dollars(exposure.open)} open and {_dollars(exposure.executed)} "
        f"executed, comes to {_dollars(total)}, and the limit is {_dollars(limit)}"
    )


def _unbounded(context: CheckContext, limit: int) -> str | None:
    """An order without a limit price can trade through the whole book, so no estimate would hold."""
    if context.lowers_risk:
        return None
    return (
        f"a {TYPE_NAMES[context.order_type]} order could come to any amount, and the limit is "
        f"{_dollars(limit)}; give it a limit price"
    )


def _size(context: CheckContext, terms: Terms) -> int:
    """A bulk bid or offer's OrderQty includes all it has traded, so its size is taken to be its leaves."""
    if context.replacing is not None and context.instructions is not None and context.instructions.quote_id:
        return context.replacing.leaves_after(terms)
    return terms.quantity


def _dollars(amount: int) -> str:
    return f"${format_price(amount)}"
