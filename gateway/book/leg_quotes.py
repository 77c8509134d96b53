"""What the simple books say about a spread's legs."""

from gateway.book.ladder import Ladder
from gateway.book.leg_prices import LegPricer, LegQuote
from gateway.book.order_book import OrderBook
from gateway.model.strategy import Strategy


def leg_pricer(book: OrderBook) -> LegPricer | None:
    """A pricer on the legs' displayed quotes as they stand; None for a simple book."""
    strategy = book.instrument
    if not isinstance(strategy, Strategy):
        return None
    quotes = []
    for series, ratio in zip(strategy.series, strategy.ratios, strict=True):
        leg_book = book.owner.books.get(series)
        if leg_book is None:
            quotes.append(LegQuote(ratio, None, None))
        else:
            quotes.append(LegQuote(ratio, _best_price(leg_book.bids), _best_price(leg_book.offers)))
    return LegPricer(quotes)


def _best_price(ladder: Ladder) -> int | None:
    return None if ladder.best is None else ladder.best.price
