"""Between an order and its journal row."""

from gateway.model.commands import Change
from gateway.model.order import Order
from gateway.model.reasons import REASONS, Refusal
from gateway.orders.rows import ChangeRow, OrderRow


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
    )


def from_row(order_id: int, row: OrderRow) -> Order:
    order = Order(order_id, row.client, row.cl_ord_id, row.class_name, row.terms)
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
    return order


def _change_row(change: Change) -> ChangeRow:
    if change.cause is None:
        return ChangeRow(change.cl_ord_id, change.terms, "", "")
    return ChangeRow(change.cl_ord_id, change.terms, change.cause.reason.code, change.cause.cause)


def _change(row: ChangeRow) -> Change:
    return Change(row.cl_ord_id, row.terms, Refusal(REASONS[row.reason], row.cause) if row.reason else None)
