"""Stop and stop-limit orders that wait for election (Rule 5.6(c))."""

from gateway.book.ladder import Level
from gateway.book.ticket import Ticket, by_time
from gateway.book.waitlist import Waitlist
from gateway.model.lifecycle import Place
from gateway.model.order import Order
from gateway.model.terms import OrderType, Terms


def is_stop(terms: Terms) -> bool:
    return terms.order_type is OrderType.STOP or terms.order_type is OrderType.STOP_LIMIT


def place_after(order: Order, terms: Terms) -> Place:
    """Where a replace leaves an order. A stop that has been elected does not wait again."""
    if order.place is Place.STOP and not is_stop(terms):
        return Place.BOOK
    if order.place is Place.BOOK and is_stop(terms) and not is_stop(order.terms):
        return Place.STOP
    return order.place


class Stops:
    __slots__ = ("waiting",)

    def __init__(self) -> None:
        self.waiting: Waitlist | None = None  # most books never see a stop

    def add(self, ticket: Ticket) -> None:
        if self.waiting is None:
            self.waiting = Waitlist()
        self.waiting.add(ticket, _stop_price(ticket))
        ticket.book.touch()

    def remove(self, ticket: Ticket) -> None:
        assert self.waiting is not None
        self.waiting.remove(ticket, _stop_price(ticket))

    def elected_by(self, last_sale: int | None, bid: Level | None, offer: Level | None) -> list[Ticket]:
        """Oldest first. They stay here until they are removed."""
        elected: list[Ticket] = []
        for is_buy, quote in ((True, bid), (False, offer)):
            prices = [] if last_sale is None else [last_sale]
            if quote is not None:
                prices.append(quote.price)
            if prices and self.waiting is not None:
                elected += self.waiting.reached(is_buy, max(prices) if is_buy else min(prices))
        return sorted(elected, key=by_time)


def _stop_price(ticket: Ticket) -> int:
    stop_price = ticket.order.terms.stop_price
    assert stop_price is not None
    return stop_price
