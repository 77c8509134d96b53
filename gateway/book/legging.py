"""Another chance for resting spreads, when a leg's quote has moved or the books have opened."""

from gateway.book.ladder import Ladder
from gateway.book.order_book import OrderBook
from gateway.book.outcomes import Outcomes
from gateway.book.quotes import legs_price
from gateway.book.spreads import match_spread


def retry_each(books: set[OrderBook], outcomes: Outcomes) -> None:
    """Oldest best order first. Legging only worsens the legs' quotes, so it brings no other into reach."""
    in_reach = [book for book in books if _may_trade(book)]
    for book in sorted(in_reach, key=_oldest_best_stamp):
        retry_spreads(book, outcomes)


def retry_spreads(book: OrderBook, outcomes: Outcomes) -> None:
    if not _may_trade(book):
        return
    # The newer side takes first, so that crossed spreads trade at the older one's price.
    for ladder in sorted([book.bids, book.offers], key=_best_stamp, reverse=True):
        _retry_side(ladder, outcomes)


def _may_trade(book: OrderBook) -> bool:
    """By price alone: whether a best order reaches the other side, or its legs."""
    bid, offer = book.bids.best, book.offers.best
    if bid is not None and offer is not None and bid.price >= offer.price:
        return True
    if bid is not None and (price := legs_price(book, True)) is not None and price <= bid.price:
        return True
    return offer is not None and (price := legs_price(book, False)) is not None and price >= offer.price


def _retry_side(ladder: Ladder, outcomes: Outcomes) -> None:
    level = ladder.best
    while level is not None:
        ticket = level.first
        while ticket is not None:
            behind = ticket.behind
            if not ticket.is_post_only:
                match_spread(ticket, outcomes)
            is_restricted = ticket.is_post_only or ticket.is_complex_only or ticket.prevention is not None
            if ticket.order.leaves > 0 and not is_restricted:
                return  # what it could not take, nothing behind it can
            ticket = behind
        level = ladder.after(level)


def _best_stamp(ladder: Ladder) -> int:
    first = None if ladder.best is None else ladder.best.first
    return 0 if first is None else first.order.stamp


def _oldest_best_stamp(book: OrderBook) -> int:
    bid, offer = _best_stamp(book.bids), _best_stamp(book.offers)
    return min(bid, offer) or max(bid, offer)
