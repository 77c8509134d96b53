"""Choosing among a journal's entries."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from gateway.cli.journal_entries import Action, Wire, entries
from gateway.journal import Record


@dataclass(frozen=True)
class Filter:
    """An entry must meet every condition that is set."""

    clients: list[str]
    msg_types: list[str]
    cl_ord_id: str | None
    direction: str | None
    actions_only: bool
    trade_date: int | None
    since_ns: int | None
    until_ns: int | None
    by_wall_time: bool

    def select(self, records: Iterable[Record]) -> Iterator[Wire | Action]:
        for record in filter(self._covers, records):
            yield from filter(self._admits, entries(record))

    def _covers(self, record: Record) -> bool:
        time_ns = record.wall_ns if self.by_wall_time else record.market_ns
        return (
            self.trade_date in (None, record.trade_date)
            and (self.since_ns is None or self.since_ns <= time_ns)
            and (self.until_ns is None or time_ns < self.until_ns)
        )

    def _admits(self, entry: Wire | Action) -> bool:
        if isinstance(entry, Action):
            return not (self.clients or self.msg_types or self.direction) and self.cl_ord_id is None
        return (
            not self.actions_only
            and self.direction in (None, entry.direction)
            and (not self.clients or entry.client in self.clients)
            and (not self.msg_types or entry.fields.get(35) in self.msg_types)
            and (self.cl_ord_id is None or entry.names(self.cl_ord_id))
        )
