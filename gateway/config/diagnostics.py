"""Errors that a person can act on.

`parse_toml` explains bad syntax, which is often the work of an editor or a word processor. `find_invalid_key`
names the key that failed the schema, which msgspec's own message does not do inside a dict.
"""

import difflib
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Final, Literal, Union, get_args, get_origin

import msgspec

from gateway.model.client_settings import NAME_RULE

_UNDECODED: Final = "\ufffd"
_NOT_UTF8: Final = "has a character that is not UTF-8; save the file as UTF-8"

# Each pattern is matched at the position of the syntax error.
_ADVICE: Final = (
    (_UNDECODED, _NOT_UTF8 + ", with straight quotes"),
    ("[\u2018-\u201f\u00ab\u00bb]", 'has curly quotes; write straight ones, like "this"'),
    ("[\u00a0\u2000-\u200b\u202f\u3000]", "has a non-breaking or invisible space; write a plain one"),
    ("[\u2010-\u2015\u2212]", "has a typographic dash; write a plain hyphen"),
    ("```", "is a code fence; delete it, and the one at the end"),
    (";|//", "a comment starts with #, and a list's items are separated by commas"),
    ("(?i:true|false|yes|no|on|off)\\b", "a switch is true or false, in small letters"),
)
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


def parse_toml(text: str) -> dict[str, Any]:
    """Raises ValueError. It never quotes the text, which may hold a secret."""
    # Joining files leaves a byte-order mark at the start of a line, and DOS leaves Ctrl-Z at the end.
    lines = [line.lstrip("\ufeff") for line in text.rstrip("\x1a").split("\n")]
    try:
        tables = tomllib.loads("\n".join(lines), parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_explain_syntax_error(str(error), lines)) from None
    if _UNDECODED in text:
        _check_undecoded(lines)
    return tables


def _check_undecoded(lines: list[str]) -> None:
    """Allow bytes that are not UTF-8 in comments only. In a value they could corrupt a password."""
    marked = [line.replace(_UNDECODED, f"{_UNDECODED}{number};") for number, line in enumerate(lines, 1)]
    if found := re.search(rf"{_UNDECODED}(\d+);", repr(tomllib.loads("\n".join(marked)))):
        raise ValueError(f"line {found[1]}: {_NOT_UTF8}")


def _explain_syntax_error(error: str, lines: list[str]) -> str:
    place = re.search(r"at line (\d+), column (\d+)", error)
    if place is None:
        return error
    line = lines[int(place[1]) - 1]
    for pattern, advice in _ADVICE:
        if re.match(pattern, line[int(place[2]) - 1 :]):
            return f"line {place[1]}: {advice}"
    if "\\" in line and ("Unescaped" in error or "hex" in error):
        return f"line {place[1]}: a backslash needs single quotes, like 'C:\\data'"
    curly, advice = _ADVICE[1]
    return f"line {place[1]}: {advice}" if re.search(curly, line) else error


def find_invalid_key(value: Any, kind: Any, convert: Convert, key: str = "") -> str | None:
    """The innermost key at fault and what is wrong with it, or None when the value is sound."""
    try:
        convert(value, kind)
    except msgspec.ValidationError as error:
        base = _base_type(kind)
        if unknown := _unknown_key(value, base, key):
            return unknown
        for part_key, part, part_kind in _children(value, base, key):
            if fault := find_invalid_key(part, part_kind, convert, part_key):
                return fault
        return (
            f"{key}: {_explain_value_error(error, value, base)}"
            if key
            else _explain_value_error(error, value, base)
        )
    return None


def _base_type(kind: Any) -> Any:
    """The type without its constraints, and without the None that TOML cannot write."""
    if get_origin(kind) is Annotated:
        return _base_type(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType):
        members = [member for member in get_args(kind) if member not in (NoneType, msgspec.UnsetType)]
        return _base_type(members[0]) if len(members) == 1 else kind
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


def _children(value: Any, kind: Any, key: str) -> Iterator[tuple[str, Any, Any]]:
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


def _explain_value_error(error: msgspec.ValidationError, value: Any, kind: Any) -> str:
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
