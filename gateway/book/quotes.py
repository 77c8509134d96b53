"""The best displayed price that an order faces."""

from gateway.book.ticket import Ticket
from gateway.model.strategy import Strategy


def opposite_price(ticket: Ticket) -> int | None:
    """In the book's frame. For a spread, the better of its own book's quote and its legs'."""
    quote = ticket.book.opposite(ticket).quote
    instrument = ticket.book.instrument
    synthetic = _legs_price(ticket, instrument) if isinstance(instrument, Strategy) else None
    if quote is None:
        return synthetic
    if synthetic is None:
        return quote.price
    return min(quote.price, synthetic) if ticket.is_buy else max(quote.price, synthetic)


def _legs_price(ticket: Ticket, strategy: Strategy) -> int | None:
    net_price = 0
    for series, ratio in zip(strategy.series, strategy.ratios, strict=True):
        leg_book = ticket.book.owner.books.get(series)
        if leg_book is None:
            return None
        quote = (leg_book.offers if ticket.is_buy == (ratio > 0) else leg_book.bids).quote
        if quote is None:
            return None
        net_price += ratio * quote.price
    return net_price
