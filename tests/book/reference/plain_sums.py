"""The reference book's arithmetic. A claim or a share is a pair of an order and a size."""

from fractions import Fraction

from gateway.model.prices import CENT


def by_time(claims, wanted):
    shares = []
    for order, size in claims:
        shares.append((order, min(size, wanted - total(shares))))
    return [(order, size) for order, size in shares if size]


def pro_rata(claims, wanted):
    if total(claims) <= wanted:
        return by_time(claims, wanted)
    due = {order: Fraction(size * wanted, total(claims)) for order, size in claims}
    given = {order: int(due[order]) for order in due}
    while sum(given.values()) < wanted:
        given[max(due, key=lambda order: due[order] - given[order])] += 1
    return [(order, size) for order, size in given.items() if size]


def total(claims):
    return sum(size for _, size in claims)


def ticks(settings, low, high):
    return [price for price in range(low, high + 1, CENT) if price % settings.tick(price) == 0]


def opening_price(orders, settings):
    """Tries every tick. None if nothing trades."""
    limits = [order.price for order in orders if order.price is not None]
    if not limits:
        return None
    volume, surplus = {}, {}
    for price in sorted({*limits, *ticks(settings, min(limits), max(limits))}):
        bought = sum(order.leaves for order in orders if order.buys and order.accepts(price))
        sold = sum(order.leaves for order in orders if not order.buys and order.accepts(price))
        volume[price], surplus[price] = min(bought, sold), bought - sold
    most = max(volume.values())
    if most == 0:
        return None
    busiest = [price for price in volume if volume[price] == most]
    least = min(abs(surplus[price]) for price in busiest)
    tied = [price for price in busiest if abs(surplus[price]) == least]
    pressed = [p for p in tied if surplus[p] > 0][-1:] + [p for p in tied if surplus[p] < 0][:1]
    middle = Fraction(tied[0] + tied[-1], 2)
    return min(pressed or tied, key=lambda price: (abs(price - middle), price))


def covers(eligibility, session):
    return session in {"R": ("rth",), "B": ("rth", "curb"), "A": ("gth", "rth", "curb")}[eligibility]
