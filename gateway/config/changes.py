"""What differs between two configurations. Only keys are named, so no secret can show."""

from collections.abc import Mapping
from typing import Any

from msgspec import Struct


class TableChanges(Struct, frozen=True):
    """The changes to a set of named tables, such as the clients."""

    added: list[str]
    removed: list[str]
    changed: dict[str, list[str]]

    def describe(self, noun: str) -> list[str]:
        return [
            *(f"{noun} {name} added" for name in self.added),
            *(f"{noun} {name} removed" for name in self.removed),
            *(f"{noun} {name} changed ({', '.join(keys)})" for name, keys in self.changed.items()),
        ]


def compare_tables(old: Mapping[str, Struct], new: Mapping[str, Struct]) -> TableChanges:
    return TableChanges(
        added=sorted(new.keys() - old.keys()),
        removed=sorted(old.keys() - new.keys()),
        changed={
            name: keys
            for name in sorted(old.keys() & new.keys())
            if (keys := changed_keys(old[name], new[name]))
        },
    )


def changed_keys(old: object, new: object, key: str = "") -> list[str]:
    """The innermost dotted keys whose values differ."""
    if old == new:
        return []
    before, after = _table(old), _table(new)
    if before is None or after is None:
        return [key]
    return [
        changed
        for name in sorted(before.keys() | after.keys())
        for changed in changed_keys(before.get(name), after.get(name), f"{key}.{name}" if key else name)
    ]


def _table(value: object) -> dict[str, Any] | None:
    if isinstance(value, Struct):
        names = zip(value.__struct_encode_fields__, value.__struct_fields__, strict=True)
        return {key: getattr(value, attribute) for key, attribute in names}
    return value if isinstance(value, dict) else None
