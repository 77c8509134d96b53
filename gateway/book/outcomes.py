"""Every fill and every unasked cancel passes through here, whichever mechanism decided it."""

from gateway.book.inventory import Inventory
from gateway.book.protocol import BookEvents
from gateway.book.ticket import Ticket
from gateway.model.fill import Fill, Liquidity
from gateway.model.reasons import NO_LIQUIDITY, Refusal
from gateway.model.strategy import Strategy


class Outcomes:
    """Each changes the order, then the indexes, and then says so."""

    __slots__ = ("_events", "_inventory")

    def __init__(self, inventory: Inventory, events: BookEvents) -> None:
        self._inventory = inventory
        self._events = events

    def fill(
        self, ticket: Ticket, quantity: int, price: int, leg_prices: tuple[int, ...], liquidity: Liquidity
    ) -> None:
        """One side of a trade. Prices come in the book's frame and go out in the client's."""
        order, book = ticket.order, ticket.book
        owner = book.owner
        assert owner.session is not None
        if leg_prices:
            leg_prices = _in_client_order(ticket, leg_prices)
        fill = Fill(quantity, price * ticket.frame, liquidity, owner.session, owner.trade_date, leg_prices)
        order.fill(fill)
        if order.leaves == 0:
            self._inventory.remove(ticket)
        else:
            book.show_leaves(ticket)
        self._events.filled(order, fill)

    def cancel(self, ticket: Ticket, cause: Refusal) -> None:
        ticket.order.cancel()
        self._inventory.remove(ticket)
        self._events.cancelled(ticket.order, cause)

    def cancel_unfilled(self, ticket: Ticket) -> None:
        """End an order that has had its chance to trade and cannot rest."""
        order = ticket.order
        kind = "market" if ticket.is_market else order.terms.time_in_force.value.upper()
        cause = f"the {kind} order could not trade {order.leaves} of its {order.terms.quantity}"
        self.cancel(ticket, Refusal(NO_LIQUIDITY, cause))


def _in_client_order(ticket: Ticket, leg_prices: tuple[int, ...]) -> tuple[int, ...]:
    strategy, legs = ticket.book.instrument, ticket.order.terms.legs
    assert isinstance(strategy, Strategy) and legs is not None
    return tuple([leg_prices[strategy.series.index(leg.series)] for leg in legs])
