"""Distinct integers in order, for price levels and for due times."""

from sortedcontainers import SortedList


class SortedInts:
    """The lowest is held apart: it is read on every order, and often it is the only one."""

    __slots__ = ("_rest", "lowest")

    def __init__(self) -> None:
        self.lowest: int | None = None
        self._rest: SortedList[int] | None = None

    def add(self, number: int) -> None:
        lowest = self.lowest
        if lowest is None:
            self.lowest = number
            return
        if self._rest is None:
            self._rest = SortedList()
        self._rest.add(max(number, lowest))
        self.lowest = min(number, lowest)

    def remove(self, number: int) -> None:
        rest = self._rest
        if not rest:
            self.lowest = None
        elif number == self.lowest:
            self.lowest = rest.pop(0)
        else:
            rest.remove(number)

    def first_from(self, least: int) -> int | None:
        if self.lowest is None or self.lowest >= least:
            return self.lowest
        return None if self._rest is None else next(self._rest.irange(least), None)
