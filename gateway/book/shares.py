"""The arithmetic of sharing contracts among orders at one price (Rule 5.32(a)). It changes nothing.

Claims come oldest first. Shares go out in the order they trade.
"""

from typing import Final

from gateway.book.ticket import Ticket
from gateway.market.class_settings import Allocation, ClassSettings

Share = tuple[Ticket, int]

# Against one, two, and three or more other orders.
_ENTITLEMENT_PERCENTS: Final = (50, 40, 30)


def total(shares: list[Share]) -> int:
    return sum([size for _, size in shares])


def in_time(claims: list[Share], quantity: int) -> list[Share]:
    shares: list[Share] = []
    for ticket, size in claims:
        if quantity == 0:
            break
        shares.append((ticket, min(size, quantity)))
        quantity -= min(size, quantity)
    return shares


def pro_rata(claims: list[Share], quantity: int) -> list[Share]:
    """Rounded down; the contracts left over go one each to the largest fractions, the older first."""
    claimed = total(claims)
    if claimed <= quantity:
        return claims
    sizes = [size * quantity // claimed for _, size in claims]
    fractions = sorted([(-(size * quantity % claimed), index) for index, (_, size) in enumerate(claims)])
    for _, index in fractions[: quantity - sum(sizes)]:
        sizes[index] += 1
    return [(claim[0], size) for claim, size in zip(claims, sizes, strict=True) if size > 0]


def by_base(claims: list[Share], quantity: int, settings: ClassSettings) -> list[Share]:
    if settings.allocation is Allocation.PRO_RATA:
        return pro_rata(claims, quantity)
    return in_time(claims, quantity)


def with_customers(claims: list[Share], quantity: int, settings: ClassSettings) -> list[Share]:
    """Customers first where the class says so, and then the base allocation."""
    if not settings.customer_priority:
        return by_base(claims, quantity, settings)
    shares = in_time([claim for claim in claims if claim[0].is_customer], quantity)
    others = [claim for claim in claims if not claim[0].is_customer]
    return shares + by_base(others, quantity - total(shares), settings)


def with_entitlement(claims: list[Share], quantity: int, settings: ClassSettings) -> list[Share]:
    """The lead market maker gets its entitlement or its base share, whichever is more."""
    efid = settings.lead_market_maker
    base = by_base(claims, quantity, settings)
    others = [claim for claim in claims if claim[0].order.terms.efid != efid]
    if not others:
        return base
    percent = _ENTITLEMENT_PERCENTS[min(len(others), len(_ENTITLEMENT_PERCENTS)) - 1]
    entitled = in_time(_of_efid(claims, efid), quantity * percent // 100)
    if total(entitled) <= total(_of_efid(base, efid)):
        return base
    return entitled + by_base(others, quantity - total(entitled), settings)


def _of_efid(shares: list[Share], efid: str) -> list[Share]:
    return [share for share in shares if share[0].order.terms.efid == efid]
