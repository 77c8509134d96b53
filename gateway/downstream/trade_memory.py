"""The venues' trade reports, to know a repeat and to find what a bust or correction refers to."""

import re
from collections.abc import Container
from typing import Final

from gateway.downstream.link import VenueLink
from gateway.downstream.listener import Listener
from gateway.downstream.rows import TradeRow
from gateway.downstream.venue_report import VenueReport
from gateway.fix import fields as tags
from gateway.model.dirty_rows import DirtyRows
from gateway.model.strategy import Leg

# The venues' trade reports, to know a repeat and to find what a bust or correction refers to.
#
# Each is remembered for as long as its order is. A key starts with the OrderID.


_ORDER_ID: Final = re.compile(r"[0-9]+")


class TradeMemory:
    def __init__(self) -> None:
        self._rows: dict[str, TradeRow] = {}
        self._keys: dict[int, list[str]] = {}  # by OrderID
        self.dirty: DirtyRows[str, TradeRow] = DirtyRows()

    def get(self, key: str) -> TradeRow | None:
        return self._rows.get(key)

    def put(self, key: str, row: TradeRow) -> None:
        if key not in self._rows:
            self._keys.setdefault(_order_id(key), []).append(key)
        self._rows[key] = row
        self.dirty.put(key, row)

    def forget(self, order_ids: list[int]) -> None:
        for order_id in order_ids:
            for key in self._keys.pop(order_id, ()):
                del self._rows[key]
                self.dirty.delete(key)

    def has_any(self, order_id: int) -> bool:
        return order_id in self._keys

    def restore(self, rows: dict[str, TradeRow], known_orders: Container[int]) -> None:
        for key, row in rows.items():
            self.put(key, row)
        self.dirty.take()  # the journal has them already
        self.forget([order_id for order_id in self._keys if order_id not in known_orders])


def _order_id(key: str) -> int:
    match = _ORDER_ID.match(key)
    assert match is not None
    return int(match[0])


# A spread's fill and its legs' fills, which a venue reports apart and may amend apart.


class Packages:
    def __init__(self, link: VenueLink, memory: TradeMemory, listener: Listener) -> None:
        self._link = link
        self._memory = memory
        self._listener = listener
        self._amended: dict[
            str, tuple[VenueReport, int]
        ] = {}  # by key, with when the rest must have followed

    def has_room(self, key: str, legs: tuple[Leg, ...], leg: int, quantity: int) -> bool:
        package = self._memory.get(key)
        if package is None:
            return False
        return self._leg_totals(package, legs)[0][leg] + quantity <= package.quantity * abs(legs[leg].ratio)

    def by_its_legs(self, package: TradeRow, legs: tuple[Leg, ...]) -> tuple[int, int] | None:
        """Its size and net price, if the legs that stand come to a whole number of spreads."""
        contracts, value = self._leg_totals(package, legs)
        units = contracts[0] // abs(legs[0].ratio)
        if contracts != [units * abs(leg.ratio) for leg in legs]:
            return None
        return units, round(value / units) if units else package.price

    def expect_to_agree(self, report: VenueReport, key: str) -> None:
        self._amended[key] = (report, self._link.wall_ns + self._link.timeout_ns)

    def check(self) -> None:
        """A firm that books legs and one that books packages would now disagree, so an operator is told."""
        if not self._amended or not self._link.is_up:
            return
        for key in [key for key, (_, due_ns) in self._amended.items() if due_ns <= self._link.wall_ns]:
            report, package = self._amended.pop(key)[0], self._memory.get(key)
            legs = report.order.terms.legs or ()
            if package is not None and self.by_its_legs(package, legs) != (package.quantity, package.price):
                detail = "after a bust or correction, a spread's fill and its legs' no longer agree"
                self._listener.on_anomaly(
                    self._link.name, "mismatch", report.fields.get(tags.CL_ORD_ID, ""), detail
                )

    def _leg_totals(self, package: TradeRow, legs: tuple[Leg, ...]) -> tuple[list[int], int]:
        """The contracts that stand in each leg, and their net value."""
        contracts, value = [0] * len(legs), 0
        for key in package.legs:
            trade = self._memory.get(key)
            if trade is not None and trade.leg is not None:
                contracts[trade.leg] += trade.quantity
                value += trade.quantity * (trade.price if legs[trade.leg].ratio > 0 else -trade.price)
        return contracts, value
