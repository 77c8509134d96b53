"""The auctions in progress, as an index of the orders that take part in them."""

from gateway.book.schedule import Schedule
from gateway.book.ticket import Ticket, by_time
from gateway.model.lifecycle import Place
from gateway.model.order import Order


def auction_id(order: Order) -> str:
    """Of the order's latest auction. Each of an order's auctions ends later than the one before."""
    return f"{order.id}-{order.auction_ends_ns:X}"


class Exposures:
    __slots__ = ("_followers", "by_auction_id", "by_order_id", "ends")

    def __init__(self) -> None:
        self.by_order_id: dict[int, Ticket] = {}
        self.by_auction_id: dict[str, Ticket] = {}
        self.ends = Schedule()
        self._followers: dict[int, set[Ticket]] = {}

    def add(self, ticket: Ticket) -> None:
        order = ticket.order
        if order.place is Place.AUCTION:
            self.by_order_id[order.id] = self.by_auction_id[auction_id(order)] = ticket
            self.ends.add(order.auction_ends_ns, ticket)
        else:
            self._followers.setdefault(order.partner_id, set()).add(ticket)

    def remove(self, ticket: Ticket) -> None:
        order = ticket.order
        if order.place is Place.AUCTION:
            del self.by_order_id[order.id], self.by_auction_id[auction_id(order)]
            self.ends.remove(order.auction_ends_ns, ticket)
        else:
            followers = self._followers[order.partner_id]
            followers.remove(ticket)
            if not followers:
                del self._followers[order.partner_id]

    def followers(self, exposed: Order) -> list[Ticket]:
        """The live contra and responses, oldest first. They outlast the exposed order until cancelled."""
        return sorted(self._followers.get(exposed.id, ()), key=by_time)
