"""The bound on the text that a client chooses and that is kept with its orders."""

from typing import Final

from gateway.fix import tags
from sessions.message import Entry, Message

MAX_KEPT_CHARACTERS: Final = 256

_KEPT: Final[tuple[int, ...]] = (
    tags.ACCOUNT,
    tags.CL_ORD_ID,
    tags.SENDER_SUB_ID,
    tags.SYMBOL,
    tags.TARGET_SUB_ID,
    tags.ON_BEHALF_OF_COMP_ID,
    tags.QUOTE_SET_ID,
    tags.CROSS_ID,
    tags.LEG_REF_ID,
    tags.MASS_CANCEL_ID,
    tags.AUCTION_ID,
    tags.FLOOR_DESTINATION,
)


def overlong_tag(message: Message) -> int:
    """The tag of a kept field that is too long, or zero."""
    return _search(message.fields, message.groups) if len(message.raw) > MAX_KEPT_CHARACTERS else 0


def _search(fields: dict[int, str], groups: dict[int, list[Entry]]) -> int:
    for tag in _KEPT:
        if tag in fields and len(fields[tag]) > MAX_KEPT_CHARACTERS:
            return tag
    for entries in groups.values():
        for entry in entries:
            if found := _search(entry.fields, entry.groups):
                return found
    return 0
