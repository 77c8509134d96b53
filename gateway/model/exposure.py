"""The dollars that a client has at stake. Notionals are scaled like prices."""

from typing import Final

from gateway.model.prices import CONTRACT_MULTIPLIER, DOLLAR
from gateway.model.terms import Terms

# A journaled sum of fills stops here: above any limit, and within the journal's 64-bit integers.
MAX_TOTAL: Final = 10**14 * DOLLAR


def notional(price: int, quantity: int) -> int:
    """A sale counts like a purchase, and a credit like a debit: nothing nets."""
    return (price if price >= 0 else -price) * quantity * CONTRACT_MULTIPLIER


def notional_of(terms: Terms, quantity: int) -> int:
    """At the limit price; failing that the stop price; a market order has neither."""
    price = terms.price
    if price is None:
        price = terms.stop_price
    return 0 if price is None or quantity <= 0 else notional(price, quantity)


class Exposure:
    __slots__ = ("executed", "live_orders", "open")

    def __init__(self) -> None:
        self.live_orders = 0
        self.open = 0  # the sum of what they have reserved
        self.executed = 0  # in this trading day

    def reserve(self, before: int | None, after: int | None) -> None:
        """One order's share has changed. None stands for an order that is not live."""
        if before is not None:
            self.live_orders -= 1
            self.open -= before
        if after is not None:
            self.live_orders += 1
            self.open += after
