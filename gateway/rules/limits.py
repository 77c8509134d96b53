"""Checks on who may trade, how fast and how much (Rule 5.34(c); SEC Rule 15c3-5).

A limit may have been lowered since an order came in, so none refuses a replace that asks for no more.
"""

from gateway.model.client import Client
from gateway.model.exposure import notional_of
from gateway.model.lockout import Origin
from gateway.model.prices import DOLLAR, format_price
from gateway.model.reasons import LOCKED_OUT, Refusal
from gateway.model.terms import Terms
from gateway.rules.context import Entry
from gateway.rules.instruments import largest_ratio
from gateway.rules.wording import TYPE_NAMES, quoted


def efid_allowed(entry: Entry) -> str | None:
    efid = entry.terms.efid
    if efid == entry.client.default_efid or entry.client.may_use(efid) or entry.lowers_risk:
        return None
    return foreign_efid(entry.client, efid)


def foreign_efid(client: Client, efid: str) -> str:
    return f"the EFID is {quoted(efid)}, and the client may use only {', '.join(client.efids)}"


def class_allowed(entry: Entry) -> str | None:
    restricted = entry.limits.restricted_class
    if not restricted or entry.lowers_risk:
        return None
    for listing in entry.listings:
        for name in (listing.option_class.name, listing.series.root):
            if name in restricted:
                return f"the client may not trade {name}"
    return None


def not_locked_out(entry: Entry) -> Refusal | None:
    """A whole refusal, since Cboe's reports also say how wide the lockout is."""
    controls = entry.controls
    if not controls.lockouts:
        return None
    for lockout in controls.lockouts_over(entry.client.name, entry.terms, entry.listed_class.name):
        is_own = lockout.origin is Origin.CLIENT
        if not (is_own and controls.asks_reset):
            remedy = "an order carries RiskReset(7692)" if is_own else "an operator resets it"
            cause = f"{lockout.scope} is locked out until {remedy}: {lockout.cause}"
            return Refusal(LOCKED_OUT, cause, subreason=lockout.scope.subreason)
    return None


def within_rate(entry: Entry) -> str | None:
    return over_rate(entry.limits.rate_limit) if entry.controls.over_rate else None


def over_rate(limit: int) -> str:
    return f"this would be message {limit + 1} within a second, and the limit is {limit}"


def within_order_size(entry: Entry) -> str | None:
    limit = entry.limits.max_order_size
    size = _size(entry, entry.terms)
    if entry.legs is not None:
        size *= largest_ratio(entry.legs)
    if size <= limit or limit == 0:
        return None
    if entry.replacing is not None and entry.quantity <= entry.replacing.latest_terms.quantity:
        return None
    subject = "the order" if entry.legs is None else "the largest leg"
    return f"{subject} is for {size} contracts, and the limit is {limit}"


def within_open_orders(entry: Entry) -> str | None:
    limit = entry.limits.max_open_orders
    if limit == 0 or entry.replacing is not None:
        return None
    count = entry.controls.exposure(entry.client.name).live_orders + len(entry.crossed_with) + 1
    return None if count <= limit else f"this would make {count} live orders, and the limit is {limit}"


def within_notional(entry: Entry) -> str | None:
    limit = entry.limits.max_notional * DOLLAR
    if limit == 0:
        return None
    if entry.price is None:
        return _unbounded(entry, limit)
    value = notional_of(entry.terms, _size(entry, entry.terms))
    if value <= limit:
        return None
    if entry.replacing is not None:
        before = entry.replacing.latest_terms
        if value <= notional_of(before, _size(entry, before)):
            return None
    return f"the order comes to {_dollars(value)}, and the limit is {_dollars(limit)}"


def within_credit(entry: Entry) -> str | None:
    limit = entry.limits.credit_limit * DOLLAR
    if limit == 0:
        return None
    if entry.price is None:
        return _unbounded(entry, limit)
    terms, order = entry.terms, entry.replacing
    exposure = entry.controls.exposure(entry.client.name)
    if order is None:
        added = notional_of(terms, terms.quantity)
    else:
        added = notional_of(terms, order.leaves_after(terms)) - (order.reserved or 0)
        if added <= 0:
            return None
    for other in entry.crossed_with:
        added += notional_of(other, other.quantity)
    total = exposure.open + exposure.executed + added
    if total <= limit:
        return None
    return (
        f"{_dollars(added)} more, with {_dollars(exposure.open)} open and {_dollars(exposure.executed)} "
        f"executed, comes to {_dollars(total)}, and the limit is {_dollars(limit)}"
    )


def _unbounded(entry: Entry, limit: int) -> str | None:
    """An order without a limit price can trade through the whole book, so no estimate would hold."""
    if entry.lowers_risk:
        return None
    return (
        f"a {TYPE_NAMES[entry.order_type]} order could come to any amount, and the limit is "
        f"{_dollars(limit)}; give it a limit price"
    )


def _size(entry: Entry, terms: Terms) -> int:
    """A bid or offer's OrderQty counts all that it has ever traded, but its maker states only the leaves."""
    if entry.replacing is not None and entry.instructions is not None and entry.instructions.quote_id:
        return entry.replacing.leaves_after(terms)
    return terms.quantity


def _dollars(amount: int) -> str:
    return f"${format_price(amount)}"
