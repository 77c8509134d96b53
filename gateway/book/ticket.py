"""A live order as its book sees it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gateway.model.order import Order
from gateway.model.terms import Side, TimeInForce

if TYPE_CHECKING:
    from gateway.book.ladder import Level
    from gateway.book.order_book import OrderBook


class Ticket:
    """Only an index: a restart derives all of it from the order.

    Side and price are in the book's frame, where a spread's first leg in series order is bought.
    """

    __slots__ = (
        "ahead",
        "behind",
        "book",
        "frame",
        "is_buy",
        "is_market",
        "level",
        "order",
        "price",
        "shown",
    )

    def __init__(self, order: Order, book: OrderBook, frame: int) -> None:
        self.order = order
        self.book = book
        self.frame = frame  # -1 when the client framed the reverse of the book's strategy
        self.is_buy = (order.terms.side is Side.BUY) == (frame == 1)
        self.is_market = False
        self.price = 0
        self.read_price()

        # While the order is on a ladder.
        self.level: Level | None = None
        self.ahead: Ticket | None = None
        self.behind: Ticket | None = None
        self.shown = 0

    def read_price(self) -> None:
        price = self.order.terms.price
        self.is_market = price is None
        self.price = 0 if price is None else price * self.frame

    @property
    def rank(self) -> int:
        """The price, signed so that the lower is the better on either side."""
        return -self.price if self.is_buy else self.price

    def accepts(self, price: int) -> bool:
        return self.is_market or (price <= self.price if self.is_buy else price >= self.price)

    @property
    def is_at_the_open(self) -> bool:
        return self.order.terms.time_in_force is TimeInForce.AT_THE_OPEN

    @property
    def can_rest(self) -> bool:
        """Whether what it leaves, once it has had its chance to trade, stays on the book."""
        return not (self.is_market or self.is_at_the_open or self.is_immediate)

    @property
    def is_immediate(self) -> bool:
        time_in_force = self.order.terms.time_in_force
        return time_in_force is TimeInForce.IOC or time_in_force is TimeInForce.FOK


def by_time(ticket: Ticket) -> int:
    """A sort key. Sets of tickets are always sorted before use, so a restart changes no outcome."""
    return ticket.order.stamp
