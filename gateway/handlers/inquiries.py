"""Messages that are answered with an order's status, and change nothing."""

from typing import Final

from gateway.fix import tags
from gateway.fix.outbound.reports import Reports
from gateway.model.client import Client
from gateway.model.order import Order
from gateway.orders.manager import unknown_order
from gateway.orders.registry import Registry
from sessions import Message

_NAMING_TYPES: Final = ("D", "AB", "G", "s", "As")


def answered_as_resend(client: Client, message: Message, registry: Registry, reports: Reports) -> bool:
    """A PossResend of something we already took gets its status, and is not taken twice."""
    if message.fields.get(tags.POSS_RESEND) != "Y" or message.msg_type not in _NAMING_TYPES:
        return False
    answered = False
    for part in message.groups.get(tags.NO_SIDES) or [message]:
        order = registry.find_resent(client, part.fields[tags.CL_ORD_ID])
        if order is not None:
            reports.status(order)
            answered = True
    return answered


def answer_status_request(client: Client, message: Message, registry: Registry, reports: Reports) -> None:
    cl_ord_id = message.fields[tags.CL_ORD_ID]
    order = registry.find(client, cl_ord_id) or _by_order_id(client, message, registry)
    if order is None:
        reports.status_unknown(client.name, message, unknown_order(cl_ord_id))
    else:
        reports.status(order, message)


def _by_order_id(client: Client, message: Message, registry: Registry) -> Order | None:
    text = message.fields.get(tags.ORDER_ID, "")
    if not (text.isascii() and text.isdigit() and len(text) < 20):
        return None
    order = registry.orders.get(int(text))
    return order if order is not None and order.client == client.name else None
