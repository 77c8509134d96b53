"""The rows of one journal table that have changed since the last commit."""

from typing import Generic, TypeVar

Key = TypeVar("Key")
Row = TypeVar("Row")


class DirtyRows(Generic[Key, Row]):
    """The part that owns a table writes here as it changes, and the commit takes what has gathered."""

    __slots__ = ("rows",)

    def __init__(self) -> None:
        self.rows: dict[Key, Row | None] = {}  # None deletes the row

    def put(self, key: Key, row: Row) -> None:
        """The row is encoded at the commit, so later changes to it in this batch are stored too."""
        self.rows[key] = row

    def delete(self, key: Key) -> None:
        self.rows[key] = None

    def take(self) -> dict[Key, Row | None]:
        rows, self.rows = self.rows, {}
        return rows
