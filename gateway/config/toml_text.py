"""A configuration's text as TOML tables, with advice for what editors and word processors do to it."""

import re
import tomllib
from decimal import Decimal
from typing import Any, Final

_UNDECODED: Final = "\ufffd"
_NOT_UTF8: Final = "has a character that is not UTF-8; save the file as UTF-8"
# Matched at the place where TOML gave up.
_ADVICE: Final = (
    (_UNDECODED, _NOT_UTF8 + ", with straight quotes"),
    ("[\u2018-\u201f\u00ab\u00bb]", 'has curly quotes; write straight ones, like "this"'),
    ("[\u00a0\u2000-\u200b\u202f\u3000]", "has a non-breaking or invisible space; write a plain one"),
    ("[\u2010-\u2015\u2212]", "has a typographic dash; write a plain hyphen"),
    ("```", "is a code fence; delete it, and the one at the end"),
    (";|//", "a comment starts with #, and a list's items are separated by commas"),
    ("(?i:true|false|yes|no|on|off)\\b", "a switch is true or false, in small letters"),
)


def parse_toml(text: str) -> dict[str, Any]:
    """Raises ValueError. It never quotes the text, which may hold a secret."""
    # Joining files leaves a byte-order mark at the start of a line, and DOS leaves Ctrl-Z at the end.
    lines = [line.lstrip("\ufeff") for line in text.rstrip("\x1a").split("\n")]
    try:
        tables = tomllib.loads("\n".join(lines), parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_explain(str(error), lines)) from None
    if _UNDECODED in text:
        _check_undecoded(lines)
    return tables


def _check_undecoded(lines: list[str]) -> None:
    """A legacy code page does no harm in a comment. In a value, a guess could change a password."""
    marked = [line.replace(_UNDECODED, f"{_UNDECODED}{number};") for number, line in enumerate(lines, 1)]
    if found := re.search(rf"{_UNDECODED}(\d+);", repr(tomllib.loads("\n".join(marked)))):
        raise ValueError(f"line {found[1]}: {_NOT_UTF8}")


def _explain(error: str, lines: list[str]) -> str:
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
