"""Orders that wait for a price."""

from sortedcontainers import SortedDict

from gateway.book.state.book_order import BookOrder, by_time
from gateway.book.state.ladder import Level
from gateway.model.lifecycle import Place
from gateway.model.order import Order
from gateway.model.terms import OrderType, Terms


class TriggerIndex:
    """A buy waits for some price to rise to its mark, and a sell for one to fall to it."""

    __slots__ = ("_buys", "_sells")

    def __init__(self) -> None:
        self._buys: SortedDict[tuple[int, int], BookOrder] = SortedDict()
        self._sells: SortedDict[tuple[int, int], BookOrder] = SortedDict()

    def add(self, book_order: BookOrder, mark: int) -> None:
        (self._buys if book_order.is_buy else self._sells)[_key(book_order, mark)] = book_order

    def remove(self, book_order: BookOrder, mark: int) -> None:
        del (self._buys if book_order.is_buy else self._sells)[_key(book_order, mark)]

    def reached(self, is_buy: bool, price: int) -> list[BookOrder]:
        """One side's orders whose marks the price has reached, oldest first."""
        side = self._buys if is_buy else self._sells
        beyond = ((price if is_buy else -price) + 1, 0)
        return sorted([side[key] for key in side.irange(None, beyond, (True, False))], key=by_time)

    def all(self, is_buy: bool) -> list[BookOrder]:
        return sorted((self._buys if is_buy else self._sells).values(), key=by_time)


def _key(book_order: BookOrder, mark: int) -> tuple[int, int]:
    return mark if book_order.is_buy else -mark, book_order.order.id


# Stop and stop-limit orders that wait for election (Rule 5.6(c)).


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
        self.waiting: TriggerIndex | None = None  # most books never see a stop

    def add(self, book_order: BookOrder) -> None:
        if self.waiting is None:
            self.waiting = TriggerIndex()
        self.waiting.add(book_order, _stop_price(book_order))
        book_order.book.touch()

    def remove(self, book_order: BookOrder) -> None:
        assert self.waiting is not None
        self.waiting.remove(book_order, _stop_price(book_order))

    def elected_by(self, last_sale: int | None, bid: Level | None, offer: Level | None) -> list[BookOrder]:
        """Oldest first. They stay here until they are removed."""
        elected: list[BookOrder] = []
        for is_buy, quote in ((True, bid), (False, offer)):
            prices = [] if last_sale is None else [last_sale]
            if quote is not None:
                prices.append(quote.price)
            if prices and self.waiting is not None:
                elected += self.waiting.reached(is_buy, max(prices) if is_buy else min(prices))
        return sorted(elected, key=by_time)


def _stop_price(book_order: BookOrder) -> int:
    stop_price = book_order.order.terms.stop_price
    assert stop_price is not None
    return stop_price
