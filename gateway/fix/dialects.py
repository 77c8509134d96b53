"""The dictionary that the gateway validates by and that firms load, rendered for each FIX version."""

from copy import deepcopy
from functools import cache
from importlib.resources import files
from string import ascii_uppercase
from typing import Final
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from sessions.dictionary import Dictionary

_FIX42_TYPES: Final = tuple("0123456789ABCDEFGHJKLMNPQRSTVWXYZabcdefghijklm")
_FIX44_TYPES: Final = (
    *_FIX42_TYPES,
    *"nopqrstuvwxyz",
    *(f"A{letter}" for letter in ascii_uppercase),
    *(f"B{letter}" for letter in "ABCDEFGH"),
)
# Listing these makes a type that we do not serve a business reject, not a malformed message.
_KNOWN_TYPES: Final = {"4.2": (*_FIX42_TYPES, "AC"), "4.4": _FIX44_TYPES}
VERSIONS: Final = tuple(_KNOWN_TYPES)


@cache
def dictionary(version: str) -> Dictionary:
    return Dictionary.parse(dictionary_xml(version))


def dictionary_xml(version: str) -> str:
    """The dialect in QuickFIX's format. Raises ValueError for a version that we do not speak."""
    if version not in VERSIONS:
        raise ValueError(f"FIX version {version!r} is not one of {', '.join(VERSIONS)}")
    root = ElementTree.fromstring(files("gateway.fix").joinpath("dialect.xml").read_bytes())
    root.set("minor", version.partition(".")[2])
    _keep_version(root, version)
    _write_out_components(root)
    _list_message_types(root, version)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode") + "\n"


def _keep_version(parent: Element, version: str) -> None:
    parent[:] = [child for child in parent if child.attrib.pop("only", version) == version]
    for child in parent:
        _keep_version(child, version)


def _write_out_components(root: Element) -> None:
    """Engines disagree on what a component requires, and FIX 4.2 has none; flat messages suit them all."""
    components = {component.attrib["name"]: component for component in root.iterfind("components/*")}

    def members(parent: Element) -> list[Element]:
        flat = []
        for child in parent:
            if child.tag != "component":
                flat.append(deepcopy(child))
                flat[-1][:] = members(child)
                continue
            for member in members(components[child.attrib["name"]]):
                if child.get("required") == "N":
                    member.set("required", "N")
                flat.append(member)
        return flat

    for message in root.iterfind("messages/*"):
        message[:] = members(message)
    root.findall("components")[0].clear()


def _list_message_types(root: Element, version: str) -> None:
    names = {message.attrib["msgtype"]: message.attrib["name"] for message in root.iterfind("messages/*")}
    (field,) = root.findall("fields/field[@name='MsgType']")
    for msg_type in dict.fromkeys([*names, *_KNOWN_TYPES[version]]):
        name = names.get(msg_type, f"NotServed_{msg_type}")
        ElementTree.SubElement(field, "value", enum=msg_type, description=name)
