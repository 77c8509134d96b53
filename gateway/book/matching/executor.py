"""Every fill and every unasked change passes through here, whichever mechanism decided it."""

from typing import Final

from msgspec.structs import replace

from gateway.book.protocol import BookEvents
from gateway.book.state.book_order import BookOrder
from gateway.book.state.order_book import ClassBooks, OrderBook
from gateway.book.state.order_index import OrderIndex
from gateway.model.choices import TradingSession
from gateway.model.fill import Fill, Liquidity
from gateway.model.reasons import NO_LIQUIDITY, Refusal
from gateway.model.series import Series
from gateway.model.strategy import Strategy
from gateway.model.terms import Terms

# Each series' latest RTH price of the trade date, which elects stops.


_PREFIX: Final = "last_sale "


class LastSales:
    """Kept apart from the books, since a sale outlives the orders that made it."""

    __slots__ = ("_events", "_prices", "_trade_date")

    def __init__(self, events: BookEvents) -> None:
        self._events = events
        self._prices: dict[Series, int] = {}
        self._trade_date = 0

    def price(self, series: Series, trade_date: int) -> int | None:
        return self._prices.get(series) if trade_date == self._trade_date else None

    def record(self, series: Series, price: int, trade_date: int) -> None:
        if trade_date != self._trade_date:
            for stale in sorted(self._prices):
                self._events.remember(self._key(stale), None)
            self._prices.clear()
            self._trade_date = trade_date
        if self._prices.get(series) != price:
            self._prices[series] = price
            self._events.remember(self._key(series), price)

    def restore(self, remembered: dict[str, int]) -> None:
        for key, price in remembered.items():
            if key.startswith(_PREFIX):
                trade_date, expiry, right, strike, root = key.removeprefix(_PREFIX).split(" ", 4)
                self._trade_date = int(trade_date)
                self._prices[Series(root, int(expiry), right == "C", int(strike))] = price

    def _key(self, series: Series) -> str:
        right = "C" if series.is_call else "P"
        return f"{_PREFIX}{self._trade_date} {series.expiry} {right} {series.strike} {series.root}"


_TRADE_ID: Final = "trade_id"
_RTH: Final = TradingSession.RTH


class Executor:
    """Each changes the order, then the indexes, and then says so."""

    __slots__ = ("_exposed", "_trade_id", "events", "last_sales", "order_index", "spent")

    def __init__(self, order_index: OrderIndex, events: BookEvents) -> None:
        self.order_index = order_index
        self.events = events
        self.last_sales = LastSales(events)
        self.spent: list[BookOrder] = []  # reserve orders that await a refill
        self._trade_id = 0
        self._exposed: Terms | None = None

    def restore(self, remembered: dict[str, int]) -> None:
        self._trade_id = remembered.get(_TRADE_ID, 0)
        self.last_sales.restore(remembered)

    def new_trade(self, exposed: BookOrder | None = None) -> None:
        """The fills that follow share the next trade id. `exposed` is the order whose auction makes it."""
        self._exposed = None if exposed is None else exposed.order.terms
        self._trade_id += 1
        self.events.remember(_TRADE_ID, self._trade_id)

    def fill(
        self,
        book_order: BookOrder,
        quantity: int,
        price: int,
        leg_prices: tuple[int, ...],
        liquidity: Liquidity,
        contras: tuple[Terms, ...] = (),
    ) -> None:
        """One side of a trade. Prices come in the book's frame and go out in the client's.

        `contras` is the other side or, for a spread that legs in, one for each leg in the book's order.
        """
        order, book = book_order.order, book_order.book
        session, trade_date = book.owner.session, book.owner.trade_date
        assert session is not None
        if session is _RTH:
            self._record_sale(book, price, leg_prices)
        if leg_prices:
            indexes = _client_order(book_order)
            leg_prices = tuple([leg_prices[index] for index in indexes])
            if len(contras) > 1:
                contras = tuple([contras[index] for index in indexes])
        fill = Fill(
            quantity,
            price * book_order.strategy_sign,
            liquidity,
            session,
            trade_date,
            leg_prices,
            self._trade_id,
        )
        fill.contras, fill.exposed = contras, self._exposed
        order.fill(fill)
        if order.display_quantity > 0:
            order.set_display_quantity(max(0, order.display_quantity - quantity))
            if order.display_quantity == 0:
                self.spent.append(book_order)
        if order.leaves == 0:
            self.order_index.remove(book_order)
        else:
            book.show_leaves(book_order)
        self.events.filled(order, fill)

    def reduce(self, book_order: BookOrder, quantity: int, cause: Refusal, leaves_only: bool) -> None:
        """Take less than its leaves off an order's size. It keeps its place, and loses reserve first."""
        order = book_order.order
        if leaves_only:
            order.restate(order.terms, order.leaves - quantity)
        else:
            order.replace(replace(order.terms, quantity=order.terms.quantity - quantity))
        order.set_display_quantity(min(order.display_quantity, order.leaves))
        book_order.book.show_leaves(book_order)
        self.events.restated(order, cause)

    def cancel(self, book_order: BookOrder, cause: Refusal) -> None:
        book_order.order.cancel()
        self.order_index.remove(book_order)
        self.events.cancelled(book_order.order, cause)

    def cancel_unfilled(self, book_order: BookOrder) -> None:
        """End an order that has had its chance to trade and cannot rest."""
        order = book_order.order
        kind = "market" if book_order.is_market else order.terms.time_in_force.value.upper()
        cause = f"the {kind} order could not trade {order.leaves} of its {order.terms.quantity}"
        self.cancel(book_order, Refusal(NO_LIQUIDITY, cause))

    def _record_sale(self, book: OrderBook, price: int, leg_prices: tuple[int, ...]) -> None:
        instrument = book.instrument
        if isinstance(instrument, Series):
            self.last_sales.record(instrument, price, book.owner.trade_date)
            book.touch()
        else:
            self._record_legs(book.owner, instrument, leg_prices)

    def _record_legs(self, owner: ClassBooks, strategy: Strategy, leg_prices: tuple[int, ...]) -> None:
        for series, price in zip(strategy.series, leg_prices, strict=True):
            leg_book = owner.books.get(series)
            if leg_book is not None:
                bid, offer = leg_book.bids.quote, leg_book.offers.quote
                if (bid is not None and price < bid.price) or (offer is not None and price > offer.price):
                    continue
                leg_book.touch()
            self.last_sales.record(series, price, owner.trade_date)


def _client_order(book_order: BookOrder) -> list[int]:
    """Where each of the order's legs stands in its book's strategy."""
    strategy, legs = book_order.book.instrument, book_order.order.terms.legs
    assert isinstance(strategy, Strategy) and legs is not None
    return [strategy.series.index(leg.series) for leg in legs]
