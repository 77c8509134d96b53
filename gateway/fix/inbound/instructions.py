"""Reads the rarer instructions. Most orders have none, and are told so by one look-up."""

import re
from typing import Any, Final

from msgspec.structs import replace

from gateway.fix import tags
from gateway.fix.caches import remember
from gateway.fix.inbound.flaws import Flaws
from gateway.fix.inbound.numbers import read_size
from gateway.model.reasons import INVALID_ORDER, NOT_AVAILABLE
from gateway.model.terms import Instructions, Prevention, PreventionMode
from sessions.message import Message
from sessions.wire import quote

_DEFAULTS: Final = Instructions()

# Each maps a tag to its attribute of Instructions.
_SWITCHES: Final = {  # with the value that turns it on
    tags.DISPLAY_INDICATOR: ("price_adjust", "P"),
    tags.ATTRIBUTED_QUOTE: ("attributable", "Y"),
    tags.COMPRESSION: ("compression", "Y"),
    tags.FLOOR_ROUTING_INST: ("direct_to_par", "D"),
    tags.PRICE_TYPE: ("delta_adjusted", "D"),
    tags.INDEX_COMBO: ("index_combo", "Y"),
}
_SIZES: Final = {  # with the tag's name
    tags.MIN_QTY: ("minimum_quantity", "MinQty(110)"),
    tags.MAX_FLOOR: ("max_floor", "MaxFloor(111)"),
    tags.DISPLAY_RANGE: ("display_range", "DisplayRange(8020)"),
}
_TEXTS: Final = {tags.FLOOR_DESTINATION: "workstation", tags.AUCTION_ID: "auction_id"}
_TAGS: Final = frozenset(
    [*_SWITCHES, *_SIZES, *_TEXTS, tags.EXEC_INST, tags.ROUTING_INST, tags.PREVENT_MATCH]
)

# The standard's letters up to FIX 4.4, and f for an intermarket sweep.
_EXEC_INST: Final = re.compile(r"[0-9A-Za-f]( [0-9A-Za-f])*")
_ROUTING_INST: Final = re.compile(r"[BPR][SL]?")
_PREVENT_MATCH: Final = re.compile(r"[NOBSD][FM][0-9A-Za-z]?")

_MAX_CACHED_CHARACTERS: Final = 16
_by_spelling: Final[dict[tuple[tuple[int, str], ...], Instructions]] = {}  # only those without a flaw


def read_instructions(message: Message, flaws: Flaws) -> Instructions | None:
    if not message.has_any(_TAGS):
        return None
    fields = message.fields
    spelling = tuple([(tag, text) for tag, text in fields.items() if tag in _TAGS])
    instructions = _by_spelling.get(spelling)
    if instructions is None:
        instructions = Instructions(**_stated(fields, flaws))
        if flaws.first is None and all(len(text) <= _MAX_CACHED_CHARACTERS for _, text in spelling):
            remember(_by_spelling, spelling, instructions)
    return _unless_default(instructions)


def replace_instructions(message: Message, current: Instructions | None, flaws: Flaws) -> Instructions | None:
    """A replace may change Max Floor, and only repeat the rest."""
    if not message.has_any(_TAGS):
        return current
    instructions = _DEFAULTS if current is None else current
    for name, value in _stated(message.fields, flaws).items():
        if name == "max_floor":
            instructions = replace(instructions, max_floor=value)
        elif value != getattr(instructions, name):
            flaws.add(INVALID_ORDER, f"a replace cannot change the order's {name} instruction")
    return _unless_default(instructions)


def _unless_default(instructions: Instructions) -> Instructions | None:
    return None if instructions == _DEFAULTS else instructions


def _stated(fields: dict[int, str], flaws: Flaws) -> dict[str, Any]:
    """The attributes of Instructions that the message speaks of."""
    stated: dict[str, Any] = {}
    for tag, text in fields.items():
        if tag not in _TAGS:
            continue
        if tag == tags.ROUTING_INST:
            _read_routing(text, stated, flaws)
        elif tag in _SWITCHES:
            name, on = _SWITCHES[tag]
            stated[name] = text == on
        elif tag in _SIZES:
            name, tag_name = _SIZES[tag]
            stated[name] = read_size(text, tag_name, flaws) or None  # engines send 0 for "none"
        elif tag in _TEXTS:
            stated[_TEXTS[tag]] = text
        elif tag == tags.EXEC_INST:
            stated["all_or_none"] = _read_all_or_none(text, flaws)
        else:
            stated["prevention"] = _read_prevention(text, flaws)
    return stated


def _read_routing(text: str, stated: dict[str, Any], flaws: Flaws) -> None:
    if not _ROUTING_INST.fullmatch(text):
        flaws.add(
            INVALID_ORDER, f"RoutingInst(9303) must be B or P, then S, L or nothing, and is {quote(text)}"
        )
        return
    if text[0] == "R":
        flaws.add(NOT_AVAILABLE, "RoutingInst(9303) R, routing to other exchanges, is not offered")
    stated["post_only"] = text[0] == "P"
    if len(text) > 1:
        stated["coa"] = text[1] == "S"


def _read_all_or_none(text: str, flaws: Flaws) -> bool:
    if not _EXEC_INST.fullmatch(text):
        flaws.add(INVALID_ORDER, f"ExecInst(18) {quote(text)} is not a list of FIX instructions")
        return False
    letters = set(text.split(" "))
    if letters != {"G"}:
        flaws.add(NOT_AVAILABLE, f"ExecInst(18) {min(letters - {'G'})} is not offered")
    return "G" in letters


def _read_prevention(text: str, flaws: Flaws) -> Prevention | None:
    if _PREVENT_MATCH.fullmatch(text):
        return Prevention(PreventionMode(text[0]), text[1] == "F", text[2:])
    form = "N, O, B, S or D, then F or M, then at most one letter or digit"
    flaws.add(INVALID_ORDER, f"PreventMatch(7928) must be {form}, and is {quote(text)}")
    return None
