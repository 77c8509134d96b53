"""Match trade prevention (Rule 5.6(c)). A conflict always ends at least one of the two orders."""

from gateway.book.matching.executor import Executor
from gateway.book.state.book_order import BookOrder
from gateway.model.reasons import SELF_TRADE, Refusal
from gateway.model.terms import PreventionMode


def conflicts(taker: BookOrder, maker: BookOrder) -> bool:
    """Both must ask for prevention. The taker says whether it covers the firm or one EFID."""
    incoming, resting = taker.prevention, maker.prevention
    if incoming is None or resting is None:
        return False
    if incoming.group and resting.group and incoming.group != resting.group:
        return False
    if incoming.firm_wide:
        return taker.order.client == maker.order.client
    return taker.order.terms.efid == maker.order.terms.efid


def losses(taker: BookOrder, taker_leaves: int, maker_leaves: int) -> tuple[int, int]:
    """The contracts that a conflict takes from the taker, and from the maker."""
    assert taker.prevention is not None
    mode = taker.prevention.mode
    smaller = min(taker_leaves, maker_leaves)
    if mode is PreventionMode.CANCEL_NEWEST:
        return taker_leaves, 0
    if mode is PreventionMode.CANCEL_OLDEST:
        return 0, maker_leaves
    if mode is PreventionMode.CANCEL_BOTH:
        return taker_leaves, maker_leaves
    if mode is PreventionMode.CANCEL_SMALLEST:
        return (smaller if taker_leaves == smaller else 0), (smaller if maker_leaves == smaller else 0)
    return smaller, smaller


def prevent(taker: BookOrder, maker: BookOrder, executor: Executor) -> None:
    taker_loss, maker_loss = losses(taker, taker.order.leaves, maker.order.leaves)
    leaves_only = taker.prevention is not None and taker.prevention.mode is PreventionMode.DECREMENT_LEAVES
    _lose(maker, maker_loss, leaves_only, executor)
    _lose(taker, taker_loss, leaves_only, executor)


def _lose(book_order: BookOrder, quantity: int, leaves_only: bool, executor: Executor) -> None:
    if quantity == 0:
        return
    cause = Refusal(SELF_TRADE, f"{quantity} removed to prevent a trade within one firm or EFID")
    if quantity == book_order.order.leaves:
        executor.cancel(book_order, cause)
    else:
        executor.reduce(book_order, quantity, cause, leaves_only)
