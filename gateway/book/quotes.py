"""The best displayed price that an order faces."""

from gateway.book.order_book import OrderBook
from gateway.book.ticket import Ticket


def opposite_price(ticket: Ticket) -> int | None:
    """In the book's frame. For a spread, the better of its own book's quote and its legs'."""
    quote = ticket.book.opposite(ticket).quote
    synthetic = legs_price(ticket.book, ticket.is_buy)
    if quote is None:
        return synthetic
    if synthetic is None:
        return quote.price
    return min(quote.price, synthetic) if ticket.is_buy else max(quote.price, synthetic)


def legs_price(book: OrderBook, is_buy: bool) -> int | None:
    """The synthetic quote that a buyer, or a seller, faces. A simple book has none."""
    strategy = book.strategy
    if strategy is None:
        return None
    net_price, ratios = 0, strategy.ratios
    for index, series in enumerate(strategy.series):
        ratio = ratios[index]
        leg_book = book.owner.books.get(series)
        if leg_book is None:
            return None
        quote = (leg_book.offers if is_buy == (ratio > 0) else leg_book.bids).quote
        if quote is None:
            return None
        net_price += ratio * quote.price
    return net_price
