"""Hand each application message to the order manager."""

from typing import Final

from gateway.fix import tags
from gateway.fix.decode import decode_order, decode_replace
from gateway.fix.reports import Reports
from gateway.model import reasons
from gateway.model.client import Client
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.orders.manager import OrderManager, unknown_order
from gateway.orders.outcomes import Outcomes
from gateway.orders.registry import Registry
from sessions import Message

_NO_MASS_CANCEL: Final = Refusal(reasons.NOT_AVAILABLE, "mass cancel (7700) is not built")


class Requests:
    def __init__(
        self, registry: Registry, manager: OrderManager, outcomes: Outcomes, reports: Reports
    ) -> None:
        self._registry = registry
        self._manager = manager
        self._outcomes = outcomes
        self._reports = reports

    def handle(self, client: Client, message: Message) -> bool:
        """False when the message is of a type that we do not serve."""
        msg_type = message.msg_type
        if msg_type == "D" or msg_type == "AB":
            self._order(client, message)
        elif msg_type == "F" or msg_type == "G":
            self._change(client, message)
        elif msg_type == "H":
            self._status(client, message)
        else:
            return False
        return True

    def _order(self, client: Client, message: Message) -> None:
        if not self._answered_as_resend(client, message):
            self._manager.submit(client, decode_order(message, client.default_efid))

    def _answered_as_resend(self, client: Client, message: Message) -> bool:
        """A PossResend of something we already took gets its status, and is not taken twice."""
        if message.fields.get(tags.POSS_RESEND) != "Y":
            return False
        order = self._registry.find(client, message.fields[tags.CL_ORD_ID])
        if order is not None:
            self._reports.status(order)
        return order is not None

    def _change(self, client: Client, message: Message) -> None:
        is_replace = message.msg_type == "G"
        if is_replace and self._answered_as_resend(client, message):
            return
        cl_ord_id = message.fields[tags.CL_ORD_ID]
        orig_cl_ord_id = message.fields.get(tags.ORIG_CL_ORD_ID, "")
        order = self._registry.find(client, orig_cl_ord_id)
        if 7700 in message.fields:
            self._outcomes.refuse_change(client.name, None, cl_ord_id, orig_cl_ord_id, False, _NO_MASS_CANCEL)
        elif order is None:
            refusal = unknown_order(orig_cl_ord_id)
            self._outcomes.refuse_change(client.name, None, cl_ord_id, orig_cl_ord_id, is_replace, refusal)
        elif is_replace:
            self._manager.replace(client, order, decode_replace(message, order.latest_terms))
        else:
            self._manager.cancel(client, order, cl_ord_id)

    def _status(self, client: Client, message: Message) -> None:
        cl_ord_id = message.fields[tags.CL_ORD_ID]
        order = self._registry.find(client, cl_ord_id) or self._by_order_id(client, message)
        if order is None:
            self._reports.status_unknown(client.name, message, unknown_order(cl_ord_id))
        else:
            self._reports.status(order, message)

    def _by_order_id(self, client: Client, message: Message) -> Order | None:
        text = message.fields.get(tags.ORDER_ID, "")
        if not (text.isascii() and text.isdigit() and len(text) < 20):
            return None
        order = self._registry.orders.get(int(text))
        return order if order is not None and order.client == client.name else None
