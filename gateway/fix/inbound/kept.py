"""Reads the fields that an order holds only as text, to echo, route back or forward."""

from typing import Final

from gateway.fix import fields as tags
from gateway.fix.dialects import dialect_of
from gateway.fix.inbound.errors import DecodeErrors
from gateway.fix.table import ALL, Use, places
from gateway.model.client import Client
from gateway.model.reasons import INVALID_ORDER
from gateway.model.strategy import Kept
from gateway.model.terms import Terms
from sessions.codec.message import Entry, Message

_TAGS: Final = frozenset([tag for tag, field in tags.FIELDS.items() if field.use in (Use.KEPT, Use.ROUTED)])
_LEG_TAGS: Final = frozenset([tag for tag in _TAGS if "leg" in places(tags.FIELDS[tag].takes, ALL)])
_TABLE_ORDER: Final = {tag: index for index, tag in enumerate(tags.FIELDS)}


def read_kept(message: Message, client: Client, errors: DecodeErrors) -> Kept:
    """A group is held whole under its count, as the text that follows `tag=`."""
    if not message.has_any(_TAGS):
        return ()
    remarks = dialect_of(message, client).remarks
    kept: list[tuple[int, str]] = []
    for tag in message.fields:
        if tag in _TAGS and tag not in remarks and message.groups.get(tag) != []:
            field, text = tags.FIELDS[tag], _text(message, tag)
            if len(text) <= field.max_characters:
                kept.append((tag, text))
            else:
                cause = f"{field.label} has {len(text)} characters, and may have {field.max_characters}"
                errors.add(INVALID_ORDER, cause)
    return tuple(kept)


def read_kept_in_leg(fields: dict[int, str]) -> Kept:
    """These are numbers, which their format keeps short."""
    if _LEG_TAGS.isdisjoint(fields):
        return ()
    return tuple([(tag, text) for tag, text in fields.items() if tag in _LEG_TAGS])


def replace_kept(message: Message, client: Client, current: Kept, errors: DecodeErrors) -> Kept:
    """A replace may change the amendable fields. Its routing fields are ignored: the order's own stay."""
    stated = read_kept(message, client, errors)
    if not stated:
        return current
    kept = dict(current)
    for tag, text in stated:
        field = tags.FIELDS[tag]
        if field.amendable:
            kept[tag] = text
        elif field.use is Use.KEPT and kept.get(tag) != text:
            errors.add(INVALID_ORDER, f"a replace cannot change the order's {field.label}")
    return tuple(kept.items())


def venue_only(terms: Terms) -> str:
    """The first kept field that the embedded book could not honour, and what it asks for."""
    kept = terms.kept
    for leg in terms.legs or ():
        kept += leg.kept
    for tag, text in kept:
        field = tags.FIELDS[tag]
        if field.venue_only and text not in field.unless:
            return f"{field.label} asks for {field.venue_only}"
    return ""


def _text(parent: Entry, tag: int) -> str:
    """Entries are put in the table's order, which is the one that strict engines insist on."""
    text = parent.fields[tag]
    for entry in parent.groups.get(tag, ()):
        for member in sorted(entry.fields, key=_TABLE_ORDER.__getitem__):
            text += f"\x01{member}={_text(entry, member)}"
    return text
