"""UTCTimestamp text to and from integer nanoseconds since the epoch."""

import re
from datetime import date, timedelta
from typing import Final

SECOND_NS: Final = 1_000_000_000
_MILLISECOND_NS: Final = 1_000_000
_DAY_S: Final = 86_400
_EPOCH: Final = date(1970, 1, 1)
_WHOLE_SECOND: Final = re.compile(r"(\d{4})(\d\d)(\d\d)-([01]\d|2[0-3]):([0-5]\d):([0-5]\d|60)", re.ASCII)
_WHOLE_SECOND_CHARACTERS: Final = 17
_CACHE_ENTRIES: Final = 512
_DECIMALS: Final = [f".{milliseconds:03d}" for milliseconds in range(1000)]

# Traffic repeats the same few timestamps, so conversions are cached.
_text_of_millisecond: Final[dict[int, str]] = {}
_text_of_second: Final[dict[int, str]] = {}
_ns_of_text: Final[dict[str, int]] = {}


def format_timestamp(ns: int) -> str:
    """`YYYYMMDD-HH:MM:SS.sss`, rounded down."""
    millisecond = ns // _MILLISECOND_NS
    text = _text_of_millisecond.get(millisecond)
    if text is None:
        if len(_text_of_millisecond) >= _CACHE_ENTRIES:
            _text_of_millisecond.clear()
        text = _format_second(millisecond // 1000) + _DECIMALS[millisecond % 1000]
        _text_of_millisecond[millisecond] = text
    return text


def parse_timestamp(text: str) -> int | None:
    """Read a real UTC time with 0, 3, 6 or 9 decimals. Anything else gives None."""
    ns = _ns_of_text.get(text)
    if ns is not None:
        return ns
    size = len(text)
    if size == _WHOLE_SECOND_CHARACTERS:
        ns = _parse_second(text)
    elif size == 21 or size == 24 or size == 27:
        ns = _parse_with_decimals(text)
    if ns is not None:
        if len(_ns_of_text) >= _CACHE_ENTRIES:
            _ns_of_text.clear()
        _ns_of_text[text] = ns
    return ns


def _format_second(second: int) -> str:
    text = _text_of_second.get(second)
    if text is None:
        if len(_text_of_second) >= _CACHE_ENTRIES:
            _text_of_second.clear()
        day = (_EPOCH + timedelta(days=second // _DAY_S)).isoformat().replace("-", "")
        text = f"{day}-{second // 3600 % 24:02d}:{second // 60 % 60:02d}:{second % 60:02d}"
        _text_of_second[second] = text
    return text


def _parse_with_decimals(text: str) -> int | None:
    decimals = text[_WHOLE_SECOND_CHARACTERS + 1 :]
    if text[_WHOLE_SECOND_CHARACTERS] != "." or not (decimals.isdecimal() and decimals.isascii()):
        return None
    whole_ns = parse_timestamp(text[:_WHOLE_SECOND_CHARACTERS])
    if whole_ns is None:
        return None
    unit_ns = _MILLISECOND_NS if len(decimals) == 3 else 1000 if len(decimals) == 6 else 1
    return whole_ns + int(decimals) * unit_ns


def _parse_second(text: str) -> int | None:
    found = _WHOLE_SECOND.fullmatch(text)
    if found is None:
        return None
    year, month, day, hour, minute, second = [int(part) for part in found.groups()]
    if second == 60 and (hour != 23 or minute != 59):  # a leap second ends a UTC day
        return None
    try:
        days = (date(year, month, day) - _EPOCH).days
    except ValueError:
        return None
    return (days * _DAY_S + hour * 3600 + minute * 60 + second) * SECOND_NS
