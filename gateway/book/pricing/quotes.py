"""The best displayed price that an order faces."""

from gateway.book.pricing.leg_prices import LegPricer, LegQuote
from gateway.book.state.book_order import BookOrder
from gateway.book.state.ladder import Level
from gateway.book.state.order_book import OrderBook
from gateway.model.prices import CENT


def opposite_price(book_order: BookOrder) -> int | None:
    """In the book's frame. For a spread, the better of its own book's quote and its legs'."""
    book = book_order.book
    if book.strategy is not None:
        return book.owner.facing_spread(book.strategy, book_order.is_buy)
    return _price(book.opposite(book_order).quote)


def legs_price(book: OrderBook, is_buy: bool) -> int | None:
    """The synthetic quote that a buyer, or a seller, faces. A simple book has none."""
    return None if book.strategy is None else book.owner.synthetic(book.strategy, is_buy)


# What the simple books say about a spread's legs.


class LegMarket:
    """One side of the synthetic quote, with the level that makes it on each leg."""

    __slots__ = ("has_customer", "legs", "price", "units")

    def __init__(self, legs: list[tuple[OrderBook, Level, int]], price: int) -> None:
        self.legs = legs  # each with its ratio
        self.price = price
        self.units = min([level.available // abs(ratio) for _, level, ratio in legs])
        self.has_customer = sum([level.customer_shown for _, level, _ in legs]) > 0


def leg_market(book: OrderBook, is_buy: bool) -> LegMarket | None:
    """What a buyer, or a seller, of the strategy would leg into; None unless every leg is quoted."""
    strategy, price = book.strategy, legs_price(book, is_buy)
    if strategy is None or price is None:
        return None
    legs = []
    for series, ratio in zip(strategy.series, strategy.ratios, strict=True):
        leg_book = book.owner.books[series]
        level = (leg_book.offers if (ratio > 0) == is_buy else leg_book.bids).quote
        assert level is not None
        legs.append((leg_book, level, ratio))
    return LegMarket(legs, price)


def leg_pricer(book: OrderBook) -> LegPricer | None:
    """A pricer on the legs' displayed quotes as they stand; None for a simple book."""
    strategy = book.strategy
    if strategy is None:
        return None
    quotes = []
    for series, ratio in zip(strategy.series, strategy.ratios, strict=True):
        leg_book = book.owner.books.get(series)
        if leg_book is None:
            quotes.append(LegQuote(ratio, None, None))
        else:
            quotes.append(LegQuote(ratio, _price(leg_book.bids.quote), _price(leg_book.offers.quote)))
    pricer = LegPricer(quotes, book.owner.search_budget)

    # At the synthetic quote no leg is improved, so a customer on any of them would be passed.
    bid, offer = leg_market(book, False), leg_market(book, True)
    if bid is not None and bid.has_customer:
        pricer.lowest += CENT
    if offer is not None and offer.has_customer:
        pricer.highest -= CENT
    return pricer


def _price(level: Level | None) -> int | None:
    return None if level is None else level.price
