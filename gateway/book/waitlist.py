"""Orders that wait for a price."""

from sortedcontainers import SortedDict

from gateway.book.ticket import Ticket, by_time


class Waitlist:
    """A buy waits for some price to rise to its mark, and a sell for one to fall to it."""

    __slots__ = ("_buys", "_sells")

    def __init__(self) -> None:
        self._buys: SortedDict[tuple[int, int], Ticket] = SortedDict()
        self._sells: SortedDict[tuple[int, int], Ticket] = SortedDict()

    def add(self, ticket: Ticket, mark: int) -> None:
        (self._buys if ticket.is_buy else self._sells)[_key(ticket, mark)] = ticket

    def remove(self, ticket: Ticket, mark: int) -> None:
        del (self._buys if ticket.is_buy else self._sells)[_key(ticket, mark)]

    def reached(self, is_buy: bool, price: int) -> list[Ticket]:
        """One side's orders whose marks the price has reached, oldest first."""
        side = self._buys if is_buy else self._sells
        beyond = ((price if is_buy else -price) + 1, 0)
        return sorted([side[key] for key in side.irange(None, beyond, (True, False))], key=by_time)

    def all(self, is_buy: bool) -> list[Ticket]:
        return sorted((self._buys if is_buy else self._sells).values(), key=by_time)


def _key(ticket: Ticket, mark: int) -> tuple[int, int]:
    return mark if ticket.is_buy else -mark, ticket.order.id
