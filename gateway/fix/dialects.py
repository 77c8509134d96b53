"""Each dialect, derived from the table of fields: what it takes, what it sends, and its dictionary."""

from functools import cache
from string import ascii_uppercase
from typing import Final
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from gateway.fix import msg_types, table
from gateway.fix.fields import BEGIN_STRING, FIELDS, GROUPS, MESSAGE_TYPES, MSG_TYPE, NO_PARTY_IDS
from gateway.fix.standard_fields import STANDARD_TAGS
from gateway.fix.table import Field, Group, Use, places, words
from gateway.model.client import Client
from gateway.model.client_settings import DialectName, check_version
from sessions.codec.dictionary import Dictionary
from sessions.codec.message import BUSINESS_MESSAGE_REJECT, SESSION_TYPES, Message

_FIX42_TYPES: Final = tuple("0123456789ABCDEFGHJKLMNPQRSTVWXYZabcdefghijklm")
_FIX44_TYPES: Final = (
    *_FIX42_TYPES,
    *"nopqrstuvwxyz",
    *(f"A{letter}" for letter in ascii_uppercase),
    *(f"B{letter}" for letter in "ABCDEFGH"),
)
# Listing these makes a type that we do not serve a business reject, not a malformed message.
_STANDARD_TYPES: Final = {"4.2": _FIX42_TYPES, "4.4": _FIX44_TYPES}
VERSIONS: Final = tuple(_STANDARD_TYPES)

_VARIANTS: Final = {
    (DialectName.CURBGATE, "4.2"): table.CURBGATE_42,
    (DialectName.CURBGATE, "4.4"): table.CURBGATE_44,
    (DialectName.CBOE, "4.2"): table.CBOE,
    (DialectName.STANDARD, "4.2"): table.STANDARD_42,
    (DialectName.STANDARD, "4.4"): table.STANDARD_44,
}
_NOT_REQUESTS: Final = SESSION_TYPES | {BUSINESS_MESSAGE_REJECT}
KNOWN_TAGS: Final = STANDARD_TAGS | frozenset(FIELDS)
# Kept fields that change nothing about how an order trades, so that a broker may choose not to forward them.
OMISSIBLE_TAGS: Final = frozenset(
    [
        tag
        for tag, field in FIELDS.items()
        if field.use is Use.KEPT
        and not field.venue_only
        and msg_types.NEW_ORDER_SINGLE in places(field.takes, table.ALL)
    ]
    + [NO_PARTY_IDS]
)


class Dialect:
    """One dialect in one FIX version. Get it from `dialect`, which makes each once."""

    def __init__(self, name: DialectName, version: str) -> None:
        self.name = name
        self.version = version
        self.variant = variant = _VARIANTS[name, version]
        self.is_fix42 = version == "4.2"
        self.message_types = [each for each in MESSAGE_TYPES if (each.takes | each.sends) & variant]
        self.request_types = [
            each.msg_type
            for each in self.message_types
            if each.takes & variant and each.msg_type not in _NOT_REQUESTS
        ]
        # By place: whether each tag is required there, and the groups that start there.
        self._members: dict[str, dict[int, bool]] = {}
        self._groups: dict[tuple[str, int], Group] = {}
        for field in FIELDS.values():
            self._place(field.tag, field)
        for group in GROUPS:
            for place in self._place(group.count_tag, group):
                self._groups[place, group.count_tag] = group
        self.remarks = frozenset([tag for tag, field in FIELDS.items() if field.remark_in & variant])
        reported = self._members[msg_types.EXECUTION_REPORT]
        self.echoed = frozenset([tag for tag in reported if FIELDS[tag].use is Use.KEPT])
        self._dictionaries: dict[bool, Dictionary] = {}

    def __str__(self) -> str:
        is_standard = self.name is DialectName.STANDARD
        return f"the {self.name.value} dialect{f' on FIX {self.version}' if is_standard else ''}"

    def has(self, place: str, tag: int) -> bool:
        return tag in self._members.get(place, ())

    def has_anywhere(self, place: str, tag: int) -> bool:
        """As `has`, but looking inside the place's groups too."""
        inner = [group.name for (outer, _), group in self._groups.items() if outer == place]
        return self.has(place, tag) or any(self.has_anywhere(name, tag) for name in inner)

    def has_code(self, tag: int, value: str) -> bool:
        field = FIELDS[tag]
        return not field.codes or value in field.codes_in(self.variant)

    def types_with(self, tag: int) -> list[str]:
        """The requests that have the tag outside any group."""
        return [msg_type for msg_type in self.request_types if self.has(msg_type, tag)]

    def dictionary(self, ignores_unknown_tags: bool = False) -> Dictionary:
        """It sets aside fields that are known but not served, so that a report can say which it refuses."""
        made = self._dictionaries.get(ignores_unknown_tags)
        if made is None:
            made = self._dictionaries[ignores_unknown_tags] = Dictionary(self._root())
            stand_ins = {tag: self._stand_ins(FIELDS[tag]) for tag in made.fields}
            made.tolerate(self.request_types, KNOWN_TAGS, stand_ins)
            made.tolerates_any_tag = ignores_unknown_tags
        return made

    def xml(self) -> str:
        """In QuickFIX's format. Engines disagree on what a component requires, so there are none."""
        root = self._root()
        indent(root)
        return tostring(root, encoding="unicode") + "\n"

    def _place(self, tag: int, row: Field | Group) -> dict[str, bool]:
        found = places(row.takes, self.variant) | places(row.sends, self.variant)
        for place, required in found.items():
            self._members.setdefault(place, {})[tag] = required
        return found

    def _stand_ins(self, field: Field) -> dict[str, str]:
        """For each code that is known but not served, the served code that the parser puts in its place."""
        served = list(field.codes_in(self.variant))
        if not served or not field.takes:
            return {}
        others = [word.partition(">") for word in [*field.codes_in(table.ALL), *field.others.split()]]
        return {code: stand_in or served[0] for code, _, stand_in in others if code not in served}

    def _root(self) -> Element:
        root = Element("fix", type="FIX", major="4", minor=self.version[-1], servicepack="0")
        used: set[int] = set()
        for section in ("header", "trailer"):
            self._add_members(SubElement(root, section), section, [], used)
        messages = SubElement(root, "messages")
        for each in self.message_types:
            category = "admin" if each.msg_type in SESSION_TYPES else "app"
            node = SubElement(messages, "message", name=each.name, msgtype=each.msg_type, msgcat=category)
            self._add_members(node, each.msg_type, [], used)
        SubElement(root, "components")
        definitions = SubElement(root, "fields")
        for tag in sorted(used):
            field = FIELDS[tag]
            (kind,) = words(field.type, self.variant)
            node = SubElement(definitions, "field", number=str(tag), name=field.name, type=kind)
            for code, meaning in (
                self._type_names() if tag == MSG_TYPE else field.codes_in(self.variant)
            ).items():
                SubElement(node, "value", enum=code, description=meaning)
        return root

    def _add_members(self, parent: Element, place: str, first: list[int], used: set[int]) -> None:
        """In the table's order, but for the field that starts a group's entries."""
        members = self._members[place]
        for tag in first[:1] + [tag for tag in FIELDS if tag in members and tag not in first[:1]]:
            used.add(tag)
            group = self._groups.get((place, tag))
            attributes = {"name": FIELDS[tag].name, "required": "Y" if members[tag] else "N"}
            node = SubElement(parent, "field" if group is None else "group", attributes)
            if group is not None:
                starts = [int(word) for word in words(group.first, self.variant)]
                if len(starts) > 1:
                    node.set("orFirst", FIELDS[starts[1]].name)
                self._add_members(node, group.name, starts, used)

    def _type_names(self) -> dict[str, str]:
        names = {each.msg_type: each.name for each in self.message_types}
        known = [*_STANDARD_TYPES[self.version], *[each.msg_type for each in MESSAGE_TYPES]]
        return names | {msg_type: f"NotServed_{msg_type}" for msg_type in known if msg_type not in names}


@cache
def dialect(name: DialectName, version: str) -> Dialect:
    """Raises ValueError for a version that the dialect does not have."""
    if version not in VERSIONS:
        raise ValueError(f"FIX version {version!r} is not one of {', '.join(VERSIONS)}")
    check_version(name, version)
    return Dialect(DialectName(name), version)


def dialect_of(message: Message, client: Client) -> Dialect:
    return dialect(client.dialect, message.fields[BEGIN_STRING].removeprefix("FIX."))


def dictionary(version: str, name: DialectName = DialectName.CURBGATE) -> Dictionary:
    return dialect(name, version).dictionary()


def dictionary_xml(version: str, name: DialectName = DialectName.CURBGATE) -> str:
    return dialect(name, version).xml()
