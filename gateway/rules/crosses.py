"""Checks that an agency order and its contras, each sound alone, make a paired cross (Rules 5.37, 5.38)."""

from gateway.model.canonical import canonical
from gateway.model.prices import format_price
from gateway.model.series import Series
from gateway.model.strategy import Strategy
from gateway.model.terms import Side, Terms
from gateway.rules.entry import Entry
from gateway.rules.wording import quoted


def halves_pair_up(agency: Entry, contras: tuple[Entry, ...]) -> str | None:
    """The contras come from one side of one message, so they share an instrument, a side and a price."""
    if not contras:
        return "a cross needs a contra order, and NoSides(552) must be 2"
    cl_ord_ids = [entry.request.cl_ord_id for entry in (agency, *contras)]
    if len(set(cl_ord_ids)) < len(cl_ord_ids):
        shared = max(cl_ord_ids, key=cl_ord_ids.count)
        return f"each half of a cross needs its own ClOrdID, and both have {quoted(shared)}"
    contra = contras[0]
    instrument, direction = _position(agency.terms)
    contra_instrument, contra_direction = _position(contra.terms)
    if instrument != contra_instrument:
        return "the halves of a cross must be in one series or strategy"
    if direction == contra_direction:
        return "one half of a cross must buy and the other sell, and these are on the same side"
    contra_quantity = sum([each.quantity for each in contras])
    if agency.quantity != contra_quantity:
        return f"the halves of a cross must be of one size, and are {agency.quantity} and {contra_quantity}"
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
