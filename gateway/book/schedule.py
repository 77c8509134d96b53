"""Tickets that wait for a time."""

from gateway.book.sorted_ints import SortedInts
from gateway.book.ticket import Ticket, by_time
from gateway.model.times import NEVER


class Schedule:
    """Unlike a heap, it forgets a ticket as soon as the order ends."""

    __slots__ = ("_tickets", "_times")

    def __init__(self) -> None:
        self._tickets: dict[int, set[Ticket]] = {}
        self._times = SortedInts()

    @property
    def next_ns(self) -> int:
        lowest = self._times.lowest
        return NEVER if lowest is None else lowest

    def add(self, due_ns: int, ticket: Ticket) -> None:
        tickets = self._tickets.get(due_ns)
        if tickets is None:
            tickets = self._tickets[due_ns] = set()
            self._times.add(due_ns)
        tickets.add(ticket)

    def remove(self, due_ns: int, ticket: Ticket) -> None:
        tickets = self._tickets[due_ns]
        tickets.remove(ticket)
        if not tickets:
            del self._tickets[due_ns]
            self._times.remove(due_ns)

    def next_tickets(self) -> list[Ticket]:
        """Those due at `next_ns`, oldest first. They stay until they are removed."""
        return sorted(self._tickets[self.next_ns], key=by_time)
