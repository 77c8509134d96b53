"""Checks on a request that a dictionary cannot express. The gateway and `curbgate check` both use them."""

from typing import Final

from gateway.fix import fields as tags
from gateway.fix import msg_types
from gateway.fix.dialects import KNOWN_TAGS, Dialect, dialect_of
from gateway.fix.standard_fields import asks_for_nothing, label_and_advice
from gateway.model.client import Client
from gateway.model.client_settings import DialectName
from gateway.model.reasons import NOT_AVAILABLE, Refusal
from sessions.codec.message import Entry, Message, Problem
from sessions.reasons import RejectReason

MAX_KEPT_CHARACTERS: Final = 256

# Text that a client chooses, and that is stored with its orders or repeated in many answers.
_BOUNDED: Final[tuple[int, ...]] = (
    tags.ACCOUNT,
    tags.CL_ORD_ID,
    tags.SENDER_SUB_ID,
    tags.SYMBOL,
    tags.TARGET_SUB_ID,
    tags.ON_BEHALF_OF_COMP_ID,
    tags.QUOTE_SET_ID,
    tags.QUOTE_REQ_ID,
    tags.CROSS_ID,
    tags.LEG_REF_ID,
    tags.MASS_CANCEL_ID,
    tags.MASS_STATUS_REQ_ID,
    tags.AUCTION_ID,
    tags.FLOOR_DESTINATION,
)
_CHANGES: Final = (
    msg_types.ORDER_CANCEL_REQUEST,
    msg_types.ORDER_REPLACE_REQUEST,
    msg_types.MULTILEG_REPLACE,
)
_CAPACITY_TAGS: Final = frozenset(
    [tags.CAPACITY, tags.CUSTOMER_OR_FIRM, tags.ORDER_CAPACITY, tags.ORDER_RESTRICTIONS]
)


def malformed(message: Message, client: Client) -> Problem | None:
    """A fault that earns a Reject(3), since the request cannot be answered or held."""
    fields, msg_type = message.fields, message.msg_type
    if len(message.raw) > MAX_KEPT_CHARACTERS and (tag := _overlong_tag(message)):
        text = f"tag {tag} has more than {MAX_KEPT_CHARACTERS} characters"
        return Problem(RejectReason.VALUE_INCORRECT, tag, text)
    if msg_type in _CHANGES and not (
        tags.ORIG_CL_ORD_ID in fields or tags.ORDER_ID in fields or tags.MASS_CANCEL_INST in fields
    ):
        text = "OrigClOrdID(41) or OrderID(37) is required without MassCancelInst(7700)"
        return Problem(RejectReason.REQUIRED_TAG_MISSING, tags.ORIG_CL_ORD_ID, text)
    for side in message.groups.get(tags.NO_SIDES, ()):
        if tags.CL_ORD_ID not in side.fields and not side.groups.get(tags.NO_ALLOCS):
            return _missing(tags.CL_ORD_ID, "NoSides")
    if client.dialect is DialectName.CURBGATE:
        problem = _missing_from_our_dialect(message, client)
        if problem is not None and unserved_field(message, client) is None:
            return problem
    return None


def unserved_field(message: Message, client: Client) -> Refusal | None:
    """A field or a value that is known, asks for something, and is not served here."""
    set_aside = message.set_aside
    if set_aside is None:
        return None
    dialect, msg_type = dialect_of(message, client), message.fields[tags.MSG_TYPE]
    for tag, value in set_aside.items():
        is_value = dialect.has_anywhere(msg_type, tag)
        is_echo = msg_type in _CHANGES and dialect.has_anywhere(msg_types.EXECUTION_REPORT, tag)
        if is_value or (tag in KNOWN_TAGS and not is_echo and not asks_for_nothing(tag, value)):
            return Refusal(NOT_AVAILABLE, _unserved_cause(dialect, msg_type, tag, value if is_value else ""))
    return None


def unserved_type(msg_type: str, dialect: Dialect) -> str:
    """The text of the BusinessMessageReject."""
    advice = [each.instead for each in tags.MESSAGE_TYPES if each.msg_type == msg_type and each.instead]
    return f"MsgType {msg_type[:8]} is not served" + (f" in {dialect}; {advice[0]}" if advice else "")


def unknown_tag_count(message: Message) -> int:
    """How many tags that nobody defines were ignored."""
    return len([tag for tag in message.set_aside or () if tag not in KNOWN_TAGS])


def _unserved_cause(dialect: Dialect, msg_type: str, tag: int, value: str) -> str:
    label, advice = label_and_advice(tag)
    if value:
        return f"{label} {value} is not served in {dialect}; {advice or 'leave it out'}"
    if elsewhere := dialect.types_with(tag):
        return f"{label} is not served on 35={msg_type}; it belongs on {', '.join(elsewhere)}"
    return f"{label} is not served in {dialect}; {advice or 'leave it out'}"


def _missing_from_our_dialect(message: Message, client: Client) -> Problem | None:
    """Our own dialect answers a missing field with a Reject(3). The others refuse it in a report."""
    fields, msg_type = message.fields, message.msg_type
    is_single = msg_type == msg_types.NEW_ORDER_SINGLE
    if is_single or msg_type == msg_types.NEW_ORDER_MULTILEG:
        place = "NewOrderSingle" if is_single else "NewOrderMultileg"
        if tags.ORDER_QTY not in fields:
            return _missing(tags.ORDER_QTY, place)
        if tags.CAPACITY not in fields and _lacks_capacity(fields, client):
            return _missing(tags.CAPACITY, place)
    needs_symbol = is_single or msg_type == msg_types.NEW_ORDER_CROSS
    if needs_symbol and tags.SYMBOL not in fields and tags.SECURITY_ID not in fields:
        return _missing(tags.SYMBOL, "NewOrderSingle" if is_single else "NewOrderCross")
    if not message.groups:
        return None
    for side in message.groups.get(tags.NO_SIDES, ()):
        for order in side.groups.get(tags.NO_ALLOCS) or [side]:
            if tags.ORDER_QTY not in order.fields and tags.ALLOC_QTY not in order.fields:
                return _missing(tags.ORDER_QTY, "NoSides")
            if _lacks_capacity(order.fields, client):
                return _missing(tags.CAPACITY, "NoSides")
    for leg in message.groups.get(tags.NO_LEGS, ()):
        stated = leg.fields
        if tags.LEG_SYMBOL in stated or tags.LEG_SECURITY_ID in stated:
            for tag in (tags.LEG_RATIO_QTY, tags.LEG_SIDE):
                if tag not in stated:
                    return _missing(tag, "NoLegs")
        elif tags.LEG_RATIO_QTY in stated or tags.LEG_SIDE in stated:
            return _missing(tags.LEG_SYMBOL, "NoLegs")
    return None


def _lacks_capacity(fields: dict[int, str], client: Client) -> bool:
    return _CAPACITY_TAGS.isdisjoint(fields) and client.settings.default_capacity is None


def _missing(tag: int, place: str) -> Problem:
    return Problem(RejectReason.REQUIRED_TAG_MISSING, tag, f"{tags.label(tag)} is required in {place}")


def _overlong_tag(parent: Entry) -> int:
    fields = parent.fields
    for tag in _BOUNDED:
        if tag in fields and len(fields[tag]) > MAX_KEPT_CHARACTERS:
            return tag
    for entries in parent.groups.values():
        for entry in entries:
            if found := _overlong_tag(entry):
                return found
    return 0
