"""Which replaces keep an order's place in its queue (Rule 5.32, SR-CBOE-2022-038)."""

from gateway.model.terms import Terms


def keeps_priority(old: Terms, new: Terms) -> bool:
    """Only a lower quantity, another Max Floor or another stop price does; no change at all does not."""
    if new.price != old.price or new.order_type is not old.order_type or new.quantity > old.quantity:
        return False
    return (
        new.quantity < old.quantity or new.stop_price != old.stop_price or _max_floor(new) != _max_floor(old)
    )


def _max_floor(terms: Terms) -> int | None:
    return None if terms.instructions is None else terms.instructions.max_floor
