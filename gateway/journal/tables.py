"""The journal's tables, and the changes to them that the open batch has gathered."""

from typing import Any, Final

ORDERS: Final = "orders"  # by OrderID
CL_ORD_IDS: Final = "cl_ord_ids"  # the trade date's that no longer lead to an order
INSTRUMENTS: Final = "instruments"  # complex instruments, by ID
SESSIONS: Final = "sessions"  # each FIX session's sequence numbers
LOGONS: Final = "logons"  # the trade date of each client's last logon
DISABLED: Final = "disabled"  # the sessions that an operator has disabled
COUNTERS: Final = "counters"  # the next OrderID and ExecID
BOOK: Final = "book"  # the book's numbers that belong to no order
LINKS: Final = "links"  # each downstream book's ClOrdID prefix and last logon
VENUE_TRADES: Final = "venue_trades"  # by OrderID and the venue's ExecID
MARKET: Final = "market"  # halts, and what was listed at run time
EXECUTIONS: Final = "executions"  # the latest, by ExecID
RISK: Final = "risk"  # day totals, lockouts, activity windows and reference quotes
ACKNOWLEDGEMENTS: Final = "acknowledgements"  # of bulk messages that wait for a book
QUOTING: Final = "quoting"  # market makers' time quoted, by trade date and class


class ChangeSet:
    def __init__(self) -> None:
        self.changes: dict[str, dict[Any, Any]] = {}
        self.actions: list[str] = []

    def put(self, table: str, key: int | str, row: object) -> None:
        """A row of None is deleted."""
        self.changes.setdefault(table, {})[key] = row

    def put_all(self, table: str, rows: dict[Any, Any]) -> None:
        if rows:
            earlier = self.changes.get(table)
            self.changes[table] = rows if earlier is None else earlier | rows

    def clear(self) -> None:
        self.changes = {}
        self.actions = []
