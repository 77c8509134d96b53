"""Who trades how much at one price (Rule 5.32(a)): displayed size, then reserve, then all-or-none.

A plan changes nothing, so the one that tests a FOK is the very one that would fill it.
"""

from typing import Final

from gateway.book.ladder import Level
from gateway.book.order_book import OrderBook
from gateway.book.prevention import conflicts, losses
from gateway.book.shares import Share, by_base, with_customers, with_entitlement
from gateway.book.ticket import Ticket, by_time
from gateway.market.class_settings import Allocation, ClassSettings
from gateway.model.series import Series
from gateway.model.trading_session import TradingSession

# The size of a step at which trade prevention acts instead. Zero is a maker that awaits its refill.
PREVENTED: Final = -1
_PRICE_TIME: Final = Allocation.PRICE_TIME


class Plan:
    """Without a taker, as for a spread's leg, there is no trade prevention and no all-or-none."""

    __slots__ = ("_taker", "steps", "traded", "wanted")

    def __init__(self, taker: Ticket | None, wanted: int) -> None:
        self._taker = taker
        self.wanted = wanted  # what the taker would have left
        self.traded = 0
        self.steps: list[Share] = []

    def cover(self, book: OrderBook, level: Level) -> None:
        """Add the steps for one level."""
        settings = book.settings
        start = len(self.steps)
        if settings.customer_priority and level.customers:
            for maker in level.customers:
                if self.wanted == 0:
                    return
                self._meet(maker, maker.shown)
        entitles = bool(settings.lead_market_maker) and _has_entitlement(book)
        if settings.allocation is _PRICE_TIME and not entitles:
            self._displayed_in_time(level, settings.customer_priority)
        elif self.wanted > 0:
            self._displayed_together(level, settings, entitles)
        if self.wanted > 0 and level.available > level.shown:
            self._reserve(start, settings)
        if self.wanted > 0 and level.all_or_none:
            self._all_or_none(book, level)

    def _displayed_in_time(self, level: Level, customers_done: bool) -> None:
        maker = level.first
        while maker is not None and self.wanted > 0:
            if not (customers_done and maker.is_customer):
                self._meet(maker, maker.shown)
            maker = maker.behind

    def _displayed_together(self, level: Level, settings: ClassSettings, entitles: bool) -> None:
        """Every order has a claim at once, so prevention acts before any is met."""
        claims: list[Share] = []
        maker = level.first
        while maker is not None and self.wanted > 0:
            if not (settings.customer_priority and maker.is_customer) and not self._prevents(maker):
                claims.append((maker, maker.shown))
            maker = maker.behind
        if entitles:
            self._trade_all(with_entitlement(claims, self.wanted, settings))
        else:
            self._trade_all(by_base(claims, self.wanted, settings))

    def _reserve(self, start: int, settings: ClassSettings) -> None:
        # All the displayed size has gone, so each order still at the level has a step of its own.
        makers = [maker for maker, size in self.steps[start:] if size != PREVENTED]
        makers.sort(key=by_time)
        claims = [(maker, maker.available - maker.shown) for maker in makers if maker.available > maker.shown]
        self._trade_all(with_customers(claims, self.wanted, settings))

    def _all_or_none(self, book: OrderBook, level: Level) -> None:
        if self._taker is None:
            return
        quote = book.own_side(self._taker).quote
        if quote is not None and quote.rank < -level.rank:
            return  # it would print through a displayed order on the taker's side
        for maker in level.all_or_none or ():
            if self.wanted == 0:
                return
            if maker.order.leaves <= self.wanted:
                self._meet(maker, maker.order.leaves)

    def _meet(self, maker: Ticket, size: int) -> None:
        if maker.prevention is None or not self._prevents(maker):
            self._trade(maker, min(size, self.wanted))

    def _prevents(self, maker: Ticket) -> bool:
        taker = self._taker
        if taker is None or not conflicts(taker, maker):
            return False
        self.steps.append((maker, PREVENTED))
        self.wanted -= losses(taker, self.wanted, maker.order.leaves)[0]
        return True

    def _trade_all(self, shares: list[Share]) -> None:
        for maker, size in shares:
            self._trade(maker, size)

    def _trade(self, maker: Ticket, size: int) -> None:
        self.steps.append((maker, size))
        self.wanted -= size
        self.traded += size


def _has_entitlement(book: OrderBook) -> bool:
    """There is none in GTH or Curb (SR-CBOE-2021-071)."""
    return book.owner.session is TradingSession.RTH and isinstance(book.instrument, Series)
