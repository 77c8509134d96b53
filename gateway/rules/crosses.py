"""Checks that two orders, each sound alone, make a paired cross (Rules 5.37, 5.38)."""

from gateway.model.canonical import canonical
from gateway.model.prices import format_price
from gateway.model.series import Series
from gateway.model.strategy import Strategy
from gateway.model.terms import Side, Terms
from gateway.rules.entry import Entry
from gateway.rules.wording import quoted


def halves_pair_up(agency: Entry, contra: Entry) -> str | None:
    if agency.request.cl_ord_id == contra.request.cl_ord_id:
        return f"each half of a cross needs its own ClOrdID, and both have {quoted(agency.request.cl_ord_id)}"
    instrument, direction = _position(agency.terms)
    contra_instrument, contra_direction = _position(contra.terms)
    if instrument != contra_instrument:
        return "the halves of a cross must be in one series or strategy"
    if direction == contra_direction:
        return "one half of a cross must buy and the other sell, and these are on the same side"
    if agency.terms.quantity != contra.terms.quantity:
        return (
            f"the halves of a cross must be of one size, and are {agency.terms.quantity} "
            f"and {contra.terms.quantity}"
        )
    gap = -_debit(agency.terms) - _debit(contra.terms)
    if gap > 0:
        return f"the halves of a cross must meet in price, and are {format_price(gap)} apart"
    return None


def _position(terms: Terms) -> tuple[Series | Strategy | None, int]:
    """What the order trades, with 1 if it buys that and -1 if it sells it."""
    direction = 1 if terms.side is Side.BUY else -1
    if terms.legs is None:
        return terms.series, direction
    strategy, frame = canonical(terms.legs)
    return strategy, direction * frame


def _debit(terms: Terms) -> int:
    price = terms.price or 0
    return price if terms.side is Side.BUY else -price
