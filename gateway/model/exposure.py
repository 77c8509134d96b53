"""The dollars that a client has at stake. Notionals are scaled like prices."""

from gateway.model.order import Order
from gateway.model.prices import CONTRACT_MULTIPLIER
from gateway.model.terms import Terms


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
    __slots__ = ("executed", "open", "reserved")

    def __init__(self) -> None:
        self.reserved: dict[int, int] = {}  # for every live order, by OrderID
        self.open = 0  # their sum
        self.executed = 0  # in this trading day

    def follow(self, order: Order) -> None:
        """Reserve the most that the order can come to, whichever pending replaces the book grants."""
        if order.leaves <= 0:
            self.open -= self.reserved.pop(order.id, 0)
            return
        most = notional_of(order.terms, order.leaves)
        if order.changes is not None:
            for change in order.changes:
                if change.terms is not None:
                    most = max(most, notional_of(change.terms, order.leaves_after(change.terms)))
        self.open += most - self.reserved.get(order.id, 0)
        self.reserved[order.id] = most
