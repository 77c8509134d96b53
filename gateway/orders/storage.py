"""Between an order and its journal row."""

from typing import Any, TypeVar

from msgspec.structs import replace

from gateway.model.commands import Change
from gateway.model.order import Order
from gateway.model.reasons import REASONS, Refusal
from gateway.model.terms import Terms
from gateway.orders.rows import ChangeRow, OrderRow

_Part = TypeVar("_Part")


class SharedParts:
    """Each row decodes to its own copy of every name and series. Restored orders share one."""

    def __init__(self) -> None:
        self._first_seen: dict[object, Any] = {}

    def one(self, part: _Part) -> _Part:
        first: _Part = self._first_seen.setdefault(part, part)
        return first

    def terms(self, terms: Terms) -> Terms:
        legs = terms.legs
        if legs is not None:
            legs = tuple([replace(leg, series=self.one(leg.series)) for leg in legs])
        return replace(
            terms,
            efid=self.one(terms.efid),
            series=self.one(terms.series),
            legs=self.one(legs),
            instructions=self.one(terms.instructions),
            account=self.one(terms.account),
            kept=self.one(terms.kept),
        )


def to_row(order: Order) -> OrderRow:
    changes = order.changes
    return OrderRow(
        order.client,
        order.cl_ord_id,
        order.class_name,
        order.terms,
        order.status,
        order.leaves,
        order.filled,
        order.filled_value,
        order.place,
        order.stamp,
        order.expires_ns,
        order.finish_number,
        None if changes is None else [_change_row(change) for change in changes],
        order.shown,
        order.adjusted_price,
        order.auction_ends_ns,
        order.partner_id,
        order.entered_on,
        order.route,
        order.first_cl_ord_id,
        order.day_start,
    )


def from_row(order_id: int, row: OrderRow, shared: SharedParts) -> Order:
    client, class_name = shared.one(row.client), shared.one(row.class_name)
    order = Order(order_id, client, row.cl_ord_id, class_name, shared.terms(row.terms))
    order.status = row.status
    order.leaves = row.leaves
    order.filled = row.filled
    order.filled_value = row.filled_value
    order.place = row.place
    order.stamp = row.stamp
    order.expires_ns = row.expires_ns
    order.finish_number = row.finish_number
    order.changes = None if row.changes is None else [_change(change) for change in row.changes]
    order.shown = row.shown
    order.adjusted_price = row.adjusted_price
    order.auction_ends_ns = row.auction_ends_ns
    order.partner_id = row.partner_id
    order.entered_on = row.entered_on
    order.route = row.route
    order.first_cl_ord_id = row.first_cl_ord_id
    order.day_start = row.day_start
    return order


def _change_row(change: Change) -> ChangeRow:
    cause = change.cause
    if cause is None:
        return ChangeRow(change.cl_ord_id, change.terms, "", "", None, change.cancels_if_refused)
    return ChangeRow(change.cl_ord_id, change.terms, cause.reason.code, cause.cause, cause.subreason)


def _change(row: ChangeRow) -> Change:
    cause = Refusal(REASONS[row.reason], row.cause, subreason=row.subreason) if row.reason else None
    change = Change(row.cl_ord_id, row.terms, cause)
    change.cancels_if_refused = row.cancels_if_refused
    return change
