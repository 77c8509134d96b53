"""An auction's life: its start, and each way it can end. No order is left in one that is over."""

from typing import Final

from msgspec.structs import replace

from gateway.book.auction_admission import cross_price, in_session
from gateway.book.auction_trades import trade_coa, trade_cross
from gateway.book.exposures import auction_id
from gateway.book.matching import enter
from gateway.book.outcomes import Outcomes
from gateway.book.settling import settle
from gateway.book.ticket import Ticket, by_time
from gateway.market.market import Market
from gateway.model.auction import Auction, AuctionKind
from gateway.model.lifecycle import Place
from gateway.model.order import Order
from gateway.model.reasons import AUCTION_ENDED, Refusal
from gateway.model.times import SECOND

_MILLISECOND: Final = SECOND // 1000

_CONCLUDED: Final = Refusal(AUCTION_ENDED, "the auction is over")
_INTERRUPTED: Final = Refusal(AUCTION_ENDED, "trading stopped during the auction")
_ABANDONED: Final = Refusal(AUCTION_ENDED, "the auctioned order or its contra was cancelled")


class Auctions:
    """Holds nothing: an auction is its orders' places, `auction_ends_ns` and `partner_id`."""

    __slots__ = ("_exposures", "_market", "_outcomes")

    def __init__(self, market: Market, outcomes: Outcomes) -> None:
        self._market = market
        self._outcomes = outcomes
        self._exposures = outcomes.inventory.exposures

    def start(self, ticket: Ticket, contra: Ticket | None) -> None:
        """Expose an accepted order: in an AIM if it has a contra, else in a COA."""
        order, outcomes = ticket.order, self._outcomes
        order.auction_ends_ns = self._ends_ns(ticket, contra)
        outcomes.inventory.move(ticket, Place.AUCTION)
        outcomes.events.moved(order)
        kind, terms = AuctionKind.COA, order.terms
        price = terms.price
        if contra is not None:
            kind, price = AuctionKind.AIM, cross_price(ticket, contra) * ticket.frame
        terms = replace(terms, quantity=order.leaves, price=price)
        outcomes.events.announced(Auction(auction_id(order), kind, terms, order.auction_ends_ns))

    def follow_sessions(self) -> None:
        """End, without a trade, the auctions of orders that can no longer trade."""
        for ticket in sorted(self._exposures.by_order_id.values(), key=by_time):
            if not in_session(ticket):
                self._close(ticket, _INTERRUPTED)

    def conclude_due(self) -> None:
        ends = self._exposures.ends
        while ends.next_ns <= self._market.now_ns:
            for ticket in ends.next_tickets():
                self._conclude(ticket)
                settle(self._outcomes)

    def follow_cancel(self, order: Order) -> None:
        """End, without a trade, any auction that needed this cancelled order."""
        if order.place is Place.AUCTION:
            self._cancel_followers(order, _ABANDONED)
        elif order.place is Place.CONTRA:
            agency = self._exposures.by_order_id[order.partner_id]
            self._outcomes.cancel(agency, _ABANDONED)
            self._cancel_followers(agency.order, _ABANDONED)

    def _ends_ns(self, ticket: Ticket, contra: Ticket | None) -> int:
        """It is cut short so as to trade within its session, and before its orders expire."""
        order, option_class = ticket.order, ticket.book.owner.option_class
        deadline_ns = min(option_class.phase.end_ns, order.expires_ns)
        if contra is not None:
            deadline_ns = min(deadline_ns, contra.order.expires_ns)
        ends_ns = self._market.now_ns + ticket.book.settings.auction_ms * _MILLISECOND
        return max(min(ends_ns, deadline_ns - 1), order.auction_ends_ns + 1)

    def _conclude(self, ticket: Ticket) -> None:
        followers = self._exposures.followers(ticket.order)
        responses = [each for each in followers if each.order.place is Place.RESPONSE]
        contras = [each for each in followers if each.order.place is Place.CONTRA]
        cause = _CONCLUDED
        if not in_session(ticket):  # a restart can bring other hours
            cause = _INTERRUPTED
        elif not contras:
            trade_coa(ticket, responses, self._outcomes)
        elif (fault := trade_cross(ticket, contras, responses, self._outcomes)) is not None:
            cause = Refusal(AUCTION_ENDED, f"the market moved during the auction: {fault}")
        self._close(ticket, cause)

    def _close(self, ticket: Ticket, cause: Refusal) -> None:
        order, outcomes = ticket.order, self._outcomes
        is_cross = any(each.order.place is Place.CONTRA for each in self._exposures.followers(order))
        if is_cross and order.leaves > 0:
            outcomes.cancel(ticket, cause)
        self._cancel_followers(order, cause)
        if order.leaves == 0:
            return
        instructions = order.terms.instructions
        if instructions is not None and instructions.direct_to_par:
            outcomes.inventory.move(ticket, Place.PAR)
            outcomes.events.moved(order)
        elif ticket.is_immediate and not in_session(ticket):
            outcomes.cancel_unfilled(ticket)
        else:
            outcomes.inventory.move(ticket, Place.BOOK)
            outcomes.inventory.stamp(order)
            outcomes.events.moved(order)
            enter(ticket, outcomes)

    def _cancel_followers(self, exposed: Order, cause: Refusal) -> None:
        for follower in self._exposures.followers(exposed):
            self._outcomes.cancel(follower, cause)
