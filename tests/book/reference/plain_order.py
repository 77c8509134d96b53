"""An order as the reference book keeps it."""

import hashlib
from dataclasses import dataclass

from gateway.model.terms import Capacity, Instructions, Side, Terms, TimeInForce

NO_INSTRUCTIONS = Instructions()


@dataclass(eq=False)
class PlainOrder:
    id: int
    name: str
    client: str
    terms: Terms
    leaves: int
    filled: int = 0
    time: int = 0
    expires_ns: int = 0
    waits_for: str = ""  # "stop" or "close"
    closes_ns: int = 0
    elected: bool = False
    resting: bool = False
    display: int | None = None  # None displays everything
    adjusted: int | None = None

    @property
    def asks(self):
        return self.terms.instructions or NO_INSTRUCTIONS

    @property
    def buys(self):
        return self.terms.side is Side.BUY

    @property
    def price(self):
        return self.adjusted or self.terms.price

    @property
    def is_customer(self):
        return self.terms.capacity is Capacity.CUSTOMER

    @property
    def can_rest(self):
        fleeting = (TimeInForce.IOC, TimeInForce.FOK, TimeInForce.AT_THE_OPEN)
        return self.price is not None and self.terms.time_in_force not in fleeting

    @property
    def displayed(self):
        return self.leaves if self.display is None else min(self.display, self.leaves)

    @property
    def rank(self):
        """Sorts one side: market orders, then the best price, then the oldest."""
        if self.price is None:
            return (0, 0, self.time)
        return (1, -self.price if self.buys else self.price, self.time)

    def accepts(self, price):
        return self.price is None or (price <= self.price if self.buys else price >= self.price)

    def next_display(self):
        floor, spread = self.asks.max_floor, self.asks.display_range
        if not floor or not spread:
            return floor
        draw = int.from_bytes(hashlib.sha256(f"{self.id}:{self.filled}".encode()).digest()[:8], "big")
        return floor - spread + draw % (2 * spread + 1)

    def conflicts_with(self, maker):
        mine, theirs = self.asks.prevention, maker.asks.prevention
        if not mine or not theirs or (mine.group and theirs.group and mine.group != theirs.group):
            return False
        return self.client == maker.client if mine.firm_wide else self.terms.efid == maker.terms.efid
