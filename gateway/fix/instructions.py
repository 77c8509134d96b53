"""An order's rarer instructions, read from their fields and written as fields again.

Some codes say more than the book acts on: RoutingInst(9303) RS rests like B, but a venue can route it. Such
a field is also kept as it was sent, and that text is what is echoed and forwarded.
"""

import re
from typing import Any, Final

from msgspec.structs import replace

from gateway.fix import fields as tags
from gateway.fix.caches import remember
from gateway.fix.inbound.errors import DecodeErrors
from gateway.fix.inbound.numbers import read_price, read_size
from gateway.fix.table import Field
from gateway.model.prices import format_price
from gateway.model.reasons import INVALID_ORDER, NOT_AVAILABLE
from gateway.model.strategy import Kept
from gateway.model.terms import Instructions, Prevention, PreventionMode, Terms
from sessions.codec.encoder import quote

_DEFAULTS: Final = Instructions()
_BY_ATTRIBUTE: Final = {tag: field for tag, field in tags.FIELDS.items() if field.attribute}
# The fields whose text may be kept, each with the code that means the same as leaving it out.
_DEFAULT_CODES: Final = {
    tags.EXEC_INST: "",
    tags.ROUTING_INST: "B",
    tags.DISPLAY_INDICATOR: "R",
    tags.ATTRIBUTED_QUOTE: "N",
    tags.FLOOR_ROUTING_INST: "E",
    tags.FLOOR_DESTINATION: "",
    tags.PRICE_TYPE: "2",
}
PORT_DEFAULTS: Final = {tags.ROUTING_INST: "RS", tags.DISPLAY_INDICATOR: "V"}  # on Cboe's, for a simple order
INSTRUCTION_TAGS: Final = frozenset([*_BY_ATTRIBUTE, *_DEFAULT_CODES, tags.PREVENT_MATCH, tags.QUOTE_REQ_ID])

# The standard's letters up to FIX 4.4, and f for an intermarket sweep.
_EXEC_INST: Final = re.compile(r"[0-9A-Za-f]( [0-9A-Za-f]){0,63}")
# All or none; not held and intermarket sweep, which change nothing on a single electronic market.
_SERVED_EXEC_INST: Final = {"G", "1", "f"}
_ROUTING_INST: Final = re.compile(r"[BPRSXD][SL]?")
_PREVENT_MATCH: Final = re.compile(r"[NOBSDd][FM][0-9A-Za-z]?")

_MAX_CACHED_CHARACTERS: Final = 16
# By the fields as they were sent. Only what was read without error is cached.
_by_spelling: Final[dict[tuple[Kept, bool, bool], tuple[Instructions | None, Kept]]] = {}


def read_instructions(
    fields: dict[int, str], is_spread: bool, port_defaults: bool, errors: DecodeErrors
) -> tuple[Instructions | None, Kept]:
    """The instructions, and the fields to keep as text because the instructions would not reproduce them."""
    spelling = tuple([(tag, text) for tag, text in fields.items() if tag in INSTRUCTION_TAGS])
    known = _by_spelling.get((spelling, is_spread, port_defaults))
    if known is not None:
        return known
    stated = _stated(fields, is_spread, errors)
    display = fields.get(tags.DISPLAY_INDICATOR, "V" if port_defaults else "R")
    if display == "V" and stated.get("post_only") and not is_spread:
        stated["price_adjust"] = True  # on a single market, Price Adjust matters only to Post Only
    instructions = Instructions(**stated)
    if errors.first is not None:
        return _unless_default(instructions), ()
    spelled = _DEFAULT_CODES | instruction_fields(instructions)
    kept = [
        (tag, text)
        for tag, text in spelling
        if tag in _DEFAULT_CODES and (text != spelled[tag] or (port_defaults and tag in PORT_DEFAULTS))
    ]
    read = (_unless_default(instructions), tuple(kept))
    if all(len(text) <= _MAX_CACHED_CHARACTERS for _, text in spelling):
        remember(_by_spelling, (spelling, is_spread, port_defaults), read)
    return read


def replace_instructions(fields: dict[int, str], current: Terms, errors: DecodeErrors) -> Instructions | None:
    """A replace may change Max Floor, and only repeat the rest."""
    before = (PORT_DEFAULTS if current.port_defaults else {}) | stated_instructions(current)
    changes = {
        tag: text for tag, text in fields.items() if tag in INSTRUCTION_TAGS and text != before.get(tag)
    }
    instructions = current.instructions or _DEFAULTS
    is_spread = current.legs is not None
    amendable = [field.attribute for field in _BY_ATTRIBUTE.values() if field.amendable]
    for name, value in _stated(changes, is_spread, errors).items():
        if name in amendable:
            instructions = replace(instructions, **{name: value})
        elif value != getattr(instructions, name):
            errors.add(INVALID_ORDER, f"a replace cannot change the order's {name} instruction")
    newly_kept = dict(read_instructions(changes, is_spread, False, DecodeErrors())[1])
    for tag in changes:
        is_our_echo = tag == tags.ATTRIBUTED_QUOTE and changes[tag] == "Y"  # our reports echo Z as Y
        if tag in newly_kept or (current.kept_text(tag) and not is_our_echo):
            errors.add(INVALID_ORDER, f"a replace cannot change the order's {tags.label(tag)}")
    return _unless_default(instructions)


def instruction_fields(asked: Instructions) -> dict[int, str]:
    """The field of each instruction that is not at its default."""
    spelled: dict[int, str] = {}
    if asked.all_or_none:
        spelled[tags.EXEC_INST] = "G"
    routing = "P" if asked.post_only else "D" if asked.complex_only else "B"
    routing += "" if asked.coa is None else "S" if asked.coa else "L"
    if routing != "B":
        spelled[tags.ROUTING_INST] = routing
    if asked.price_adjust:
        spelled[tags.DISPLAY_INDICATOR] = "P"
    if (prevention := asked.prevention) is not None:
        level = "F" if prevention.firm_wide else "M"
        spelled[tags.PREVENT_MATCH] = f"{prevention.mode.value}{level}{prevention.group}"
    if asked.attributable:
        spelled[tags.ATTRIBUTED_QUOTE] = "Y"
    for tag, field in _BY_ATTRIBUTE.items():
        value = getattr(asked, field.attribute)
        if value != getattr(_DEFAULTS, field.attribute):
            spelled[tag] = field.on or (format_price(value) if field.type == "PRICE" else str(value))
    return spelled


def stated_instructions(terms: Terms) -> dict[int, str]:
    """As `instruction_fields`, but with the client's own text wherever that was kept."""
    spelled = {} if terms.instructions is None else instruction_fields(terms.instructions)
    for tag, text in terms.kept:
        if tag in _DEFAULT_CODES:
            spelled[tag] = text
    return spelled


def _unless_default(instructions: Instructions) -> Instructions | None:
    return None if instructions == _DEFAULTS else instructions


def _stated(fields: dict[int, str], is_spread: bool, errors: DecodeErrors) -> dict[str, Any]:
    """The attributes of Instructions that the message sets."""
    stated: dict[str, Any] = {}
    for tag, text in fields.items():
        if tag in _BY_ATTRIBUTE:
            stated[_BY_ATTRIBUTE[tag].attribute] = _read_attribute(_BY_ATTRIBUTE[tag], text, errors)
        elif tag == tags.ROUTING_INST:
            stated |= _read_routing(text, is_spread, errors)
        elif tag == tags.DISPLAY_INDICATOR and text != "V":
            stated["price_adjust"] = text != "R"
        elif tag == tags.ATTRIBUTED_QUOTE:
            stated["attributable"] = text in "YZ"
        elif tag == tags.EXEC_INST:
            stated["all_or_none"] = _read_all_or_none(text, errors)
        elif tag == tags.PREVENT_MATCH:
            stated["prevention"] = _read_prevention(text, errors)
        elif tag == tags.QUOTE_REQ_ID:
            stated.setdefault("auction_id", text)
    if fields.get(tags.FLOOR_ROUTING_INST) == "X":  # electronic first: only a venue uses the workstation
        stated.pop("workstation", None)
    return stated


def _read_attribute(field: Field, text: str, errors: DecodeErrors) -> object:
    if field.on:
        return text == field.on
    if field.type == "PRICE":
        return read_price(text, field.label, errors)
    if field.type in ("QTY", "INT"):
        return read_size(text, field.label, errors) or None  # engines send 0 for "none"
    return text


def _read_routing(text: str, is_spread: bool, errors: DecodeErrors) -> dict[str, bool]:
    """On a simple order the second letter is about Cboe's step-up auction, which this book does not hold."""
    if not _ROUTING_INST.fullmatch(text):
        form = "B, P, R, S, X or D, then S, L or nothing"
        errors.add(INVALID_ORDER, f"RoutingInst(9303) must be {form}, and is {quote(text)}")
        return {}
    if is_spread and text[0] in "RSX":
        errors.add(NOT_AVAILABLE, f"RoutingInst(9303) {text[0]}: spreads are not routed, so send B, P or D")
    stated = {"post_only": text[0] == "P", "complex_only": text[0] == "D"}
    if is_spread and len(text) > 1:
        stated["coa"] = text[1] == "S"
    return stated


def _read_all_or_none(text: str, errors: DecodeErrors) -> bool:
    if not _EXEC_INST.fullmatch(text):
        errors.add(INVALID_ORDER, f"ExecInst(18) {quote(text)} is not a list of FIX instructions")
        return False
    letters = set(text.split(" "))
    if unserved := letters - _SERVED_EXEC_INST:
        advice = "send RoutingInst(9303) P" if min(unserved) == "6" else "it takes G, 1 and f"
        errors.add(NOT_AVAILABLE, f"ExecInst(18) {min(unserved)} is not offered; {advice}")
    return "G" in letters


def _read_prevention(text: str, errors: DecodeErrors) -> Prevention | None:
    if _PREVENT_MATCH.fullmatch(text):
        return Prevention(PreventionMode(text[0]), text[1] == "F", text[2:])
    form = "N, O, B, S, D or d, then F or M, then at most one letter or digit"
    errors.add(INVALID_ORDER, f"PreventMatch(7928) must be {form}, and is {quote(text)}")
    return None
