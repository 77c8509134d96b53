"""Reads a paired cross (NewOrderCross or NewOrderCrossMultileg) as two orders."""

from msgspec.structs import replace

from gateway.fix import tags
from gateway.fix.inbound.decode import decode_order
from gateway.model.commands import Request
from gateway.model.strategy import Leg
from gateway.model.terms import Instructions
from sessions.message import Message


def decode_cross(message: Message, default_efid: str) -> tuple[Request, Request]:
    """The agency half, then the contra. The dictionary has seen to it that there are two sides."""
    first, second = [side.fields for side in message.groups[tags.NO_SIDES]]
    agency_side = message.fields[tags.CROSS_PRIORITIZATION]
    if first[tags.SIDE] != agency_side and second[tags.SIDE] == agency_side:
        first, second = second, first
    return _read_half(message, first, default_efid), _read_half(message, second, default_efid)


def _read_half(cross: Message, side: dict[int, str], default_efid: str) -> Request:
    order = Message(cross.raw)
    order.msg_type = "D" if cross.msg_type == "s" else "AB"
    order.fields = cross.fields | side
    order.groups = cross.groups
    request = decode_order(order, default_efid)
    terms = request.terms
    if terms.legs is not None:  # the sides share the legs, so a side's OpenClose goes before a leg's own
        legs = [
            Leg(leg.series, leg.ratio, leg.reference, leg.opens if terms.opens is None else terms.opens)
            for leg in terms.legs
        ]
        terms = replace(terms, legs=tuple(legs), opens=None)
    instructions = replace(terms.instructions or Instructions(), cross_id=cross.fields[tags.CROSS_ID])
    request.terms = replace(terms, instructions=instructions)
    return request
