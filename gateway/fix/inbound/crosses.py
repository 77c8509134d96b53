"""Reads a paired cross (NewOrderCross or NewOrderCrossMultileg) as its orders.

Each side is one order or, in Cboe's layout, holds its orders in NoAllocs(78).
"""

from typing import Final

from msgspec.structs import replace

from gateway.fix import fields as tags
from gateway.fix import msg_types
from gateway.fix.codes import OPENS
from gateway.fix.inbound.decode import decode_order
from gateway.fix.inbound.instruments import Directory
from gateway.fix.inbound.numbers import exact
from gateway.model.client import Client
from gateway.model.prices import DOLLAR
from gateway.model.reasons import INVALID_ORDER, Refusal
from gateway.model.requests import Request
from gateway.model.terms import Instructions
from sessions.codec.encoder import quote
from sessions.codec.message import Entry, Message

MAX_CONTRAS: Final = 10


def _orders_in(side: Entry) -> list[Entry]:
    return side.groups.get(tags.NO_ALLOCS) or [side]


def orders_of(message: Message) -> list[Entry]:
    """Where a request's ClOrdIDs are: in a cross's sides, or else in the message itself."""
    sides = message.groups.get(tags.NO_SIDES)
    return [own for side in sides for own in _orders_in(side)] if sides else [message]


def decode_cross(message: Message, client: Client, directory: Directory) -> list[Request]:
    """The agency order, then the contras."""
    agency_side = message.fields[tags.CROSS_PRIORITIZATION]
    sides = sorted(message.groups[tags.NO_SIDES], key=lambda side: side.fields[tags.SIDE] != agency_side)
    requests = [
        _read_order(message, side, own, client, directory) for side in sides for own in _orders_in(side)
    ]
    fault = _layout_fault(message, sides, requests[0], client)
    if fault and requests[0].unserved is None:
        requests[0].unserved = Refusal(INVALID_ORDER, fault)
    return requests


def _layout_fault(cross: Message, sides: list[Entry], agency: Request, client: Client) -> str:
    if client.speaks_cboe and not all(side.groups.get(tags.NO_ALLOCS) for side in sides):
        return "Cboe's port needs each side's orders in NoAllocs(78), each with 80, 11, 47 and 77"
    agencies, contras = len(_orders_in(sides[0])), len(_orders_in(sides[-1]))
    if agencies > 1 or contras > MAX_CONTRAS:
        return (
            f"NoAllocs(78) may hold one agency order and {MAX_CONTRAS} contras, "
            f"and holds {agencies} and {contras}"
        )
    total = cross.fields.get(tags.ORDER_QTY)
    if total is not None and exact(total) != agency.terms.quantity * DOLLAR:
        return f"OrderQty(38) is {quote(total)}, and the agency order is for {agency.terms.quantity}"
    return ""


def _read_order(cross: Message, side: Entry, own: Entry, client: Client, directory: Directory) -> Request:
    """Read one order of the cross as if it had come in a message of its own."""
    msg_type = msg_types.NEW_ORDER_MULTILEG if tags.NO_LEGS in cross.groups else msg_types.NEW_ORDER_SINGLE
    order = Message(cross.raw, msg_type, cross.fields | side.fields | own.fields)
    order.groups = cross.groups | side.groups
    order.set_aside = cross.set_aside
    if tags.ALLOC_QTY in own.fields:
        order.fields[tags.ORDER_QTY] = own.fields[tags.ALLOC_QTY]
    request = decode_order(order, client, directory)
    terms = request.terms
    # The orders share the legs, so an order's own OpenClose(77) overrides the legs' position effects.
    if terms.legs is not None and tags.OPEN_CLOSE in own.fields:
        opens = OPENS[own.fields[tags.OPEN_CLOSE]]
        terms = replace(terms, legs=tuple([replace(leg, opens=opens) for leg in terms.legs]))
    instructions = replace(terms.instructions or Instructions(), cross_id=cross.fields[tags.CROSS_ID])
    request.terms = replace(terms, instructions=instructions)
    return request
