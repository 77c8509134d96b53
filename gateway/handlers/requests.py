"""Hand each application message to the order manager."""

from typing import Final

from gateway.fix import tags
from gateway.fix.inbound.crosses import decode_cross
from gateway.fix.inbound.decode import decode_order, decode_replace
from gateway.fix.inbound.lengths import MAX_KEPT_CHARACTERS, overlong_tag
from gateway.fix.outbound.reports import Reports
from gateway.handlers.inquiries import answer_status_request, answered_as_resend
from gateway.handlers.mass_cancels import MassCancels
from gateway.handlers.quote_cancels import QuoteCancels
from gateway.handlers.quotes import Quotes
from gateway.model import reasons
from gateway.model.client import Client
from gateway.model.reasons import Refusal
from gateway.orders.manager import OrderManager, unknown_order
from gateway.orders.outcomes import Outcomes
from gateway.orders.registry import Registry
from sessions import Message, RejectReason

_NO_QUOTE_REPLACE: Final = Refusal(reasons.INVALID_ORDER, "only a bulk message can replace a bid or offer")


class Requests:
    def __init__(
        self, registry: Registry, manager: OrderManager, outcomes: Outcomes, reports: Reports
    ) -> None:
        self._registry = registry
        self._manager = manager
        self._outcomes = outcomes
        self._reports = reports
        self._quotes = Quotes(registry, manager, outcomes, reports)
        self._quote_cancels = QuoteCancels(manager, outcomes, reports)
        self._mass_cancels = MassCancels(registry, manager, outcomes, reports)

    def handle(self, client: Client, message: Message) -> bool:
        """False when the message is of a type that we do not serve."""
        msg_type = message.msg_type
        self._manager.market.effort.renew()
        self._registry.risk.receive(client, tags.RISK_RESET in message.fields)
        if tag := overlong_tag(message):
            text = f"tag {tag} has more than {MAX_KEPT_CHARACTERS} characters"
            self._reports.sessions[client.name].reject(message, RejectReason.VALUE_INCORRECT, tag, text)
            return True
        if answered_as_resend(client, message, self._registry, self._reports):
            return True
        if msg_type == "D" or msg_type == "AB":
            self._manager.submit(client, decode_order(message, client.default_efid))
        elif msg_type == "F" and tags.MASS_CANCEL_INST in message.fields:
            self._mass_cancels.handle(client, message)
        elif msg_type == "F" or msg_type == "G":
            self._change(client, message)
        elif msg_type == "H":
            answer_status_request(client, message, self._registry, self._reports)
        elif msg_type == "i":
            self._quotes.handle(client, message)
        elif msg_type == "Z":
            self._quote_cancels.handle(client, message)
        elif msg_type == "s" or msg_type == "As":
            self._manager.cross(client, *decode_cross(message, client.default_efid))
        else:
            return False
        self._manager.settle()
        return True

    def _change(self, client: Client, message: Message) -> None:
        is_replace = message.msg_type == "G"
        cl_ord_id = message.fields[tags.CL_ORD_ID]
        orig_cl_ord_id = message.fields.get(tags.ORIG_CL_ORD_ID)
        if orig_cl_ord_id is None:  # the dictionary cannot say that only a mass cancel may do without it
            text = "OrigClOrdID(41) is required without MassCancelInst(7700)"
            session = self._reports.sessions[client.name]
            session.reject(message, RejectReason.REQUIRED_TAG_MISSING, tags.ORIG_CL_ORD_ID, text)
            return
        order = self._registry.find(client, orig_cl_ord_id)
        if order is None:
            refusal = unknown_order(orig_cl_ord_id)
            self._outcomes.refuse_change(client.name, None, cl_ord_id, orig_cl_ord_id, is_replace, refusal)
        elif is_replace and order.is_quote:
            self._outcomes.refuse_change(
                client.name, order, cl_ord_id, orig_cl_ord_id, True, _NO_QUOTE_REPLACE
            )
        elif is_replace:
            self._manager.replace(client, order, decode_replace(message, order.latest_terms))
        else:
            self._manager.cancel(client, order, cl_ord_id)
