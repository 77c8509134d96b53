"""The one bound on the dialect's caches, whose keys clients choose."""

from typing import Final, TypeVar

MAX_ENTRIES: Final = 16_384

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


def remember(cache: dict[_Key, _Value], key: _Key, value: _Value) -> _Value:
    """A full cache starts again: unlike an LRU list, that costs a hit nothing."""
    if len(cache) >= MAX_ENTRIES:
        cache.clear()
    cache[key] = value
    return value
