"""Bounds this package's caches, since clients choose their keys."""

from typing import Final, TypeVar

MAX_ENTRIES: Final = 16_384

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


def remember(cache: dict[_Key, _Value], key: _Key, value: _Value) -> _Value:
    """A full cache is emptied. Unlike LRU eviction, that adds no work to a hit."""
    if len(cache) >= MAX_ENTRIES:
        cache.clear()
    cache[key] = value
    return value
