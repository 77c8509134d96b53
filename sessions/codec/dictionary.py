"""Read a QuickFIX-format XML data dictionary."""

# Not compiled: users supply these values, and compiled code raises TypeError for an inexact type.

from os import PathLike
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, fromstring

from sessions.codec.field_types import DATA, FORMAT_OF_TYPE, STRING
from sessions.codec.layout import BODY, HEADER, TRAILER, Field, Layout, Member
from sessions.codec.tags import CHECK_SUM


class DictionaryError(ValueError):
    """The XML is not a usable FIX dictionary."""


class Dictionary:
    """The fields and messages of one FIX dialect."""

    __slots__ = ("begin_string", "fields", "header_tags", "layouts", "tolerates_any_tag", "trailer_tags")

    def __init__(self, root: Element) -> None:
        self.begin_string = (
            f"{root.get('type', 'FIX')}.{_attribute(root, 'major')}.{_attribute(root, 'minor')}"
        )
        builder = _Builder(root)
        header = builder.members(_section(root, "header"), HEADER)
        # CheckSum belongs to the frame, and is verified before a message is parsed.
        trailer = builder.members(_section(root, "trailer"), TRAILER)
        trailer = [member for member in trailer if member.field.tag != CHECK_SUM]
        self.fields = {field.tag: field for field in builder.fields.values()}
        self.header_tags = frozenset(member.field.tag for member in header)
        self.trailer_tags = frozenset(member.field.tag for member in trailer)
        self.layouts = {
            _attribute(node, "msgtype"): _layout(node, header + builder.members(node, BODY) + trailer)
            for node in _section(root, "messages")
        }
        self.tolerates_any_tag = False  # every tag outside a message's layout is set aside

    @staticmethod
    def load(path: str | PathLike[str]) -> "Dictionary":
        try:
            return Dictionary.parse(Path(path).read_bytes())
        except DictionaryError as error:
            raise DictionaryError(f"{path}: {error}") from None

    @staticmethod
    def parse(xml: bytes | str) -> "Dictionary":
        try:
            return Dictionary(fromstring(xml))
        except ParseError as error:
            raise DictionaryError(f"not XML: {error}") from None

    def tolerate(self, msg_types: list[str], tags: frozenset[int], values: dict[int, dict[str, str]]) -> None:
        """In messages of these types, do not reject these tags and values: the application will answer.

        They go to the message's `set_aside`. `values` maps each tolerated value of a tag to the valid
        one that takes its place in `fields`.
        """
        for msg_type in msg_types:
            self.layouts[msg_type].tolerated = tags
        for tag, stand_ins in values.items():
            self.fields[tag].stand_ins = stand_ins

    def field_name(self, tag: int) -> str | None:
        field = self.fields.get(tag)
        return None if field is None else field.name

    def value_name(self, tag: int, value: str) -> str | None:
        field = self.fields.get(tag)
        return None if field is None else field.values.get(value)

    def label(self, tag: int) -> str:
        """`Price(44)`, or `tag 999` for one that is not defined."""
        name = self.field_name(tag)
        return f"tag {tag}" if name is None else f"{name}({tag})"


class _Builder:
    """Resolves the names in a layout, and flattens components."""

    def __init__(self, root: Element) -> None:
        self.fields = {_attribute(node, "name"): _field(node) for node in _section(root, "fields")}
        self.components = {_attribute(node, "name"): node for node in root.findall("components/component")}
        self.expanding: set[str] = set()
        for name, field in self.fields.items():
            if field.format == DATA:
                length = self.fields.get(name + "Len") or self.fields.get(name + "Length")
                field.length_tag = field.tag - 1 if length is None else length.tag

    def members(self, parent: Element, section: int, required: bool = True) -> list[Member]:
        members: list[Member] = []
        for node in parent:
            name = _attribute(node, "name")
            needed = required and node.get("required", "N").upper() == "Y"
            if node.tag == "component":
                members += self._component(name, section, needed)
            elif name not in self.fields:
                raise DictionaryError(f"{parent.get('name', parent.tag)} uses the undefined field {name}")
            else:
                group = self._group(node) if node.tag == "group" else None
                members.append(Member(self.fields[name], section, needed, group))
        return members

    def _group(self, node: Element) -> Layout:
        """`orFirst` is our own attribute: it names a second field with which the entries may start."""
        layout = _layout(node, self.members(node, BODY))
        other = node.get("orFirst")
        layout.first_tags += [each.field.tag for each in layout.members.values() if each.field.name == other]
        return layout

    def _component(self, name: str, section: int, required: bool) -> list[Member]:
        if name not in self.components:
            raise DictionaryError(f"the component {name} is not defined")
        if name in self.expanding:
            raise DictionaryError(f"the component {name} contains itself")
        self.expanding.add(name)
        members = self.members(self.components[name], section, required)
        self.expanding.remove(name)
        return members


def _layout(node: Element, members: list[Member]) -> Layout:
    if not members:
        raise DictionaryError(f"{_attribute(node, 'name')} has no fields")
    return Layout(_attribute(node, "name"), members)


def _field(node: Element) -> Field:
    name, number = _attribute(node, "name"), _attribute(node, "number")
    if not number.isdecimal():
        raise DictionaryError(f"the field {name} has the number {number!r}")
    values = {
        _attribute(value, "enum"): value.get("description") or _attribute(value, "enum") for value in node
    }
    closed = bool(values) and node.get("allowOtherValues") != "true"
    return Field(
        int(number), name, FORMAT_OF_TYPE.get(_attribute(node, "type").upper(), STRING), values, closed
    )


def _section(root: Element, name: str) -> Element:
    section = root.find(name)
    if section is None:
        raise DictionaryError(f"there is no <{name}> section")
    return section


def _attribute(node: Element, attribute: str) -> str:
    value = node.get(attribute)
    if not value:
        raise DictionaryError(f"a <{node.tag}> has no {attribute}")
    return value
