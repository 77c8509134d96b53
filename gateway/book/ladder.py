"""One side of a book: the orders that can trade now, by price and then by time."""

from gateway.book.sorted_ints import SortedInts
from gateway.book.ticket import Ticket


class Level:
    """The queue at one price. It is a linked list, so that leaving it costs the same anywhere."""

    __slots__ = ("first", "last", "price", "rank", "shown")

    def __init__(self, price: int, rank: int) -> None:
        self.price = price
        self.rank = rank
        self.shown = 0
        self.first: Ticket | None = None
        self.last: Ticket | None = None

    def append(self, ticket: Ticket, shown: int) -> None:
        ticket.level = self
        ticket.ahead = self.last
        if self.last is None:
            self.first = ticket
        else:
            self.last.behind = ticket
        self.last = ticket
        self.resize(ticket, shown)

    def resize(self, ticket: Ticket, shown: int) -> None:
        self.shown += shown - ticket.shown
        ticket.shown = shown

    def remove(self, ticket: Ticket) -> None:
        ahead, behind = ticket.ahead, ticket.behind
        if ahead is None:
            self.first = behind
        else:
            ahead.behind = behind
        if behind is None:
            self.last = ahead
        else:
            behind.ahead = ahead
        self.resize(ticket, 0)
        ticket.level = None
        ticket.ahead = None
        ticket.behind = None


class Ladder:
    __slots__ = ("_levels", "_ranks", "best")

    def __init__(self) -> None:
        self.best: Level | None = None
        self._levels: dict[int, Level] = {}
        self._ranks = SortedInts()

    def add(self, ticket: Ticket, shown: int) -> None:
        """Put a ticket at the back of the queue at its price."""
        rank = ticket.rank
        level = self._levels.get(rank)
        if level is None:
            level = self._levels[rank] = Level(ticket.price, rank)
            self._ranks.add(rank)
            self.best = self._level(self._ranks.lowest)
        level.append(ticket, shown)

    def remove(self, ticket: Ticket, level: Level) -> None:
        level.remove(ticket)
        if level.first is None:
            del self._levels[level.rank]
            self._ranks.remove(level.rank)
            self.best = self._level(self._ranks.lowest)

    def first_from(self, rank: int) -> Level | None:
        """The best level that is no better than `rank`."""
        return self._level(self._ranks.first_from(rank))

    def after(self, level: Level) -> Level | None:
        """The next worse level, whether or not this one is still on the ladder."""
        return self.first_from(level.rank + 1)

    def _level(self, rank: int | None) -> Level | None:
        return None if rank is None else self._levels[rank]
