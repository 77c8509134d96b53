"""Another chance for resting spreads, when a leg's quote has moved or the books have opened."""

from gateway.book.ladder import Ladder
from gateway.book.order_book import OrderBook
from gateway.book.outcomes import Outcomes
from gateway.book.spreads import match_spread
from gateway.model.series import Series


def retry(book: OrderBook, outcomes: Outcomes) -> None:
    """Try a complex book's spreads, or those on a simple book's series, oldest best order first."""
    series = book.instrument
    if not isinstance(series, Series):
        _retry_spreads(book, outcomes)
    else:
        for spreads in sorted(book.owner.spreads_on.get(series, ()), key=_oldest_best_stamp):
            _retry_spreads(spreads, outcomes)


def _retry_spreads(book: OrderBook, outcomes: Outcomes) -> None:
    # The newer side takes first, so that crossed spreads trade at the older one's price.
    for ladder in sorted([book.bids, book.offers], key=_best_stamp, reverse=True):
        _retry_side(ladder, outcomes)


def _retry_side(ladder: Ladder, outcomes: Outcomes) -> None:
    level = ladder.best
    while level is not None:
        ticket = level.first
        while ticket is not None:
            behind = ticket.behind
            if not ticket.is_post_only:
                match_spread(ticket, outcomes)
            if ticket.order.leaves > 0 and not ticket.is_post_only and ticket.prevention is None:
                return  # what it could not take, nothing behind it can
            ticket = behind
        level = ladder.after(level)


def _best_stamp(ladder: Ladder) -> int:
    first = None if ladder.best is None else ladder.best.first
    return 0 if first is None else first.order.stamp


def _oldest_best_stamp(book: OrderBook) -> int:
    bid, offer = _best_stamp(book.bids), _best_stamp(book.offers)
    return min(bid, offer) or max(bid, offer)
