"""Find which key made a table invalid. msgspec's own message hides the keys of a dict."""

import difflib
import re
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import msgspec

from gateway.model.client_settings import NAME_RULE

Convert = Callable[[Any, Any], Any]

_TYPE_WORDS = {
    "`str`": "text in quotes",
    "`int`": "a whole number",
    "`float`": "a number",
    "`decimal`": "a number",
    "`bool`": "true or false",
    "`object`": "a table",
    "`array`": "a list",
}


def find_fault(value: Any, kind: Any, convert: Convert, key: str = "") -> str | None:
    """The innermost key at fault and what is wrong with it, or None when the value is sound."""
    try:
        convert(value, kind)
    except msgspec.ValidationError as error:
        bare = _bare(kind)
        if unknown := _unknown_key(value, bare, key):
            return unknown
        for part_key, part, part_kind in _parts(value, bare, key):
            if fault := find_fault(part, part_kind, convert, part_key):
                return fault
        return f"{key}: {_explain(error, value, bare)}" if key else _explain(error, value, bare)
    return None


def _bare(kind: Any) -> Any:
    """The type without its constraints, and without the None that TOML cannot write."""
    if get_origin(kind) is Annotated:
        return _bare(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType):
        members = [member for member in get_args(kind) if member not in (NoneType, msgspec.UnsetType)]
        return _bare(members[0]) if len(members) == 1 else kind
    return kind


def _fields(kind: Any) -> dict[str, Any]:
    if isinstance(kind, type) and issubclass(kind, msgspec.Struct):
        return {field.encode_name: field.type for field in msgspec.structs.fields(kind)}
    return {}


def _unknown_key(value: Any, kind: Any, key: str) -> str | None:
    fields = _fields(kind)
    for name in value if fields and isinstance(value, dict) else ():
        if name not in fields:
            return f"{_join(key, name)}: unknown key; {_suggest(name, fields)}"
    return None


def _parts(value: Any, kind: Any, key: str) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(value, dict) and (fields := _fields(kind)):
        for name, part in value.items():
            yield _join(key, name), part, fields[name]
    elif isinstance(value, dict) and get_origin(kind) is dict:
        for name, part in value.items():
            yield _join(key, name), name, get_args(kind)[0]
            yield _join(key, name), part, get_args(kind)[1]
    elif isinstance(value, list) and get_origin(kind) in (list, tuple, frozenset, set):
        for number, part in enumerate(value, 1):
            yield f"{key}, item {number}", part, get_args(kind)[0]


def _explain(error: msgspec.ValidationError, value: Any, kind: Any) -> str:
    choices = _choices(kind)
    if choices and not isinstance(value, str):
        return f"expected text in quotes: one of {', '.join(choices)}"
    if choices:
        return f"{value!r} is not allowed; {_suggest(value, choices)}"
    text = re.sub(r" - at `.*`$", "", str(error)).replace(" | null", "")
    if "matching regex" in text:
        return f"{value!r} is not {NAME_RULE}"
    text = re.sub(r"Object missing required field `(.*)`", r"the key \1 is missing", text)
    for name, words in _TYPE_WORDS.items():
        text = text.replace(name, words)
    return text.replace("Expected", "expected")


def _choices(kind: Any) -> list[str]:
    if isinstance(kind, type) and issubclass(kind, Enum):
        return [str(member.value) for member in kind]
    return list(get_args(kind)) if get_origin(kind) is Literal else []


def _suggest(wrong: str, choices: Iterable[str]) -> str:
    choices = list(choices)
    close = difflib.get_close_matches(wrong.lower(), choices, n=1)
    return f"did you mean {close[0]}?" if close else f"expected one of {', '.join(choices)}"


def _join(key: str, name: str) -> str:
    name = name if name.isprintable() else repr(name)
    return f"{key}.{name}" if key else name
