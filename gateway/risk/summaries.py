"""Hold each mass cancel's summary until the book has answered for all of its orders."""

from gateway.model.dirty_rows import DirtyRows
from gateway.model.lifecycle import Status
from gateway.model.order import Order
from gateway.risk.rows import MassCancelSummary, RiskRow


class AwaitedSummary:
    """A summary, with the orders whose cancels the book has yet to answer."""

    __slots__ = ("cancelled", "quiet_ids", "summary", "unanswered")

    def __init__(self, summary: MassCancelSummary, orders: list[Order]) -> None:
        self.summary = summary
        self.unanswered = orders
        # An order that was not restored had already ended, and counts as cancelled.
        self.cancelled = len(summary.order_ids) - len(orders)
        self.quiet_ids = set() if summary.reports_each else set(summary.order_ids)

    def is_complete(self) -> bool:
        orders = self.unanswered
        while orders and not is_withdrawn(orders[-1]):
            if orders.pop().status is Status.CANCELLED:
                self.cancelled += 1
        return not orders


def is_withdrawn(order: Order) -> bool:
    """Whether a cancel that the gateway itself made is pending at the book."""
    return order.pending is not None and any(change.cause is not None for change in order.pending)


class Summaries:
    def __init__(self, dirty: DirtyRows[str, RiskRow]) -> None:
        self._dirty = dirty
        self.awaited: list[AwaitedSummary] = []

    def expect(self, summary: MassCancelSummary, orders: list[Order]) -> None:
        self.awaited.append(AwaitedSummary(summary, list(orders)))
        self._dirty.put(_key(summary), summary)

    def restore(self, summary: MassCancelSummary, orders: dict[int, Order]) -> None:
        self.awaited.append(
            AwaitedSummary(summary, [orders[each] for each in summary.order_ids if each in orders])
        )

    def take_complete(self) -> list[AwaitedSummary]:
        complete = [each for each in self.awaited if each.is_complete()]
        for each in complete:
            self.awaited.remove(each)
            self._dirty.delete(_key(each.summary))
        return complete


def _key(summary: MassCancelSummary) -> str:
    return f"summary:{summary.serial}"
