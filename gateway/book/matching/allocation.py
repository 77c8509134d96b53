"""Who trades how much at one price (Rule 5.32(a))."""

from typing import Final

from gateway.book.matching.executor import Executor
from gateway.book.matching.prevention import conflicts, losses, prevent
from gateway.book.matching.resting import refill_spent
from gateway.book.state.book_order import BookOrder, by_time
from gateway.book.state.ladder import Level
from gateway.book.state.order_book import OrderBook
from gateway.market.classes.class_settings import Allocation, ClassSettings
from gateway.model.choices import TradingSession
from gateway.model.fill import Liquidity
from gateway.model.series import Series
from gateway.model.terms import Terms

# The arithmetic of sharing contracts among orders at one price (Rule 5.32(a)). It changes nothing.
#
# Claims come oldest first. Shares go out in the order they trade.


Share = tuple[BookOrder, int]

# Against one, two, and three or more other orders.
_ENTITLEMENT_PERCENTS: Final = (50, 40, 30)


def total(shares: list[Share]) -> int:
    return sum([size for _, size in shares])


def in_time(claims: list[Share], quantity: int) -> list[Share]:
    shares: list[Share] = []
    for book_order, size in claims:
        if quantity == 0:
            break
        shares.append((book_order, min(size, quantity)))
        quantity -= min(size, quantity)
    return shares


def pro_rata(claims: list[Share], quantity: int) -> list[Share]:
    """Rounded down; the contracts left over go one each to the largest fractions, the older first."""
    claimed = total(claims)
    if claimed <= quantity:
        return claims
    sizes = [size * quantity // claimed for _, size in claims]
    fractions = sorted([(-(size * quantity % claimed), index) for index, (_, size) in enumerate(claims)])
    for _, index in fractions[: quantity - sum(sizes)]:
        sizes[index] += 1
    return [(claim[0], size) for claim, size in zip(claims, sizes, strict=True) if size > 0]


def by_base(claims: list[Share], quantity: int, settings: ClassSettings) -> list[Share]:
    if settings.allocation is Allocation.PRO_RATA:
        return pro_rata(claims, quantity)
    return in_time(claims, quantity)


def with_customers(claims: list[Share], quantity: int, settings: ClassSettings) -> list[Share]:
    """Customers first where the class says so, and then the base allocation."""
    if not settings.customer_priority:
        return by_base(claims, quantity, settings)
    shares = in_time([claim for claim in claims if claim[0].is_customer], quantity)
    others = [claim for claim in claims if not claim[0].is_customer]
    return shares + by_base(others, quantity - total(shares), settings)


def with_entitlement(claims: list[Share], quantity: int, settings: ClassSettings) -> list[Share]:
    """The lead market maker gets its entitlement or its base share, whichever is more."""
    efid = settings.lead_market_maker
    base = by_base(claims, quantity, settings)
    others = [claim for claim in claims if claim[0].order.terms.efid != efid]
    if not others:
        return base
    percent = _ENTITLEMENT_PERCENTS[min(len(others), len(_ENTITLEMENT_PERCENTS)) - 1]
    entitled = in_time(_of_efid(claims, efid), quantity * percent // 100)
    if total(entitled) <= total(_of_efid(base, efid)):
        return base
    return entitled + by_base(others, quantity - total(entitled), settings)


def _of_efid(shares: list[Share], efid: str) -> list[Share]:
    return [share for share in shares if share[0].order.terms.efid == efid]


# Who trades how much at one price (Rule 5.32(a)): displayed size, then reserve, then all-or-none.
#
# A plan changes nothing, so the one that tests a FOK is the very one that would fill it.


# The size of a step at which trade prevention acts instead. Zero is a maker that awaits its refill.
PREVENTED: Final = -1
_PRICE_TIME: Final = Allocation.PRICE_TIME


class Plan:
    """Without a taker, as for a spread's leg, there is no trade prevention and no all-or-none."""

    __slots__ = ("_taker", "steps", "traded", "wanted")

    def __init__(self, taker: BookOrder | None, wanted: int) -> None:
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
                self._meet(maker, maker.display_quantity)
        entitles = bool(settings.lead_market_maker) and _has_entitlement(book)
        if settings.allocation is _PRICE_TIME and not entitles:
            self._displayed_in_time(level, settings.customer_priority)
        elif self.wanted > 0:
            self._displayed_together(level, settings, entitles)
        if self.wanted > 0 and level.available > level.display_quantity:
            self._reserve(start, settings)
        if self.wanted > 0 and level.all_or_none:
            self._all_or_none(book, level)

    def _displayed_in_time(self, level: Level, customers_done: bool) -> None:
        maker = level.first
        while maker is not None and self.wanted > 0:
            if not (customers_done and maker.is_customer):
                self._meet(maker, maker.display_quantity)
            maker = maker.behind

    def _displayed_together(self, level: Level, settings: ClassSettings, entitles: bool) -> None:
        """Every order has a claim at once, so prevention acts before any is met."""
        claims: list[Share] = []
        maker = level.first
        while maker is not None and self.wanted > 0:
            if not (settings.customer_priority and maker.is_customer) and not self._prevents(maker):
                claims.append((maker, maker.display_quantity))
            maker = maker.behind
        if entitles:
            self._trade_all(with_entitlement(claims, self.wanted, settings))
        else:
            self._trade_all(by_base(claims, self.wanted, settings))

    def _reserve(self, start: int, settings: ClassSettings) -> None:
        # All the displayed size has gone, so each order still at the level has a step of its own.
        makers = [maker for maker, size in self.steps[start:] if size != PREVENTED]
        makers.sort(key=by_time)
        claims = [
            (maker, maker.available - maker.display_quantity)
            for maker in makers
            if maker.available > maker.display_quantity
        ]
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

    def _meet(self, maker: BookOrder, size: int) -> None:
        if maker.prevention is None or not self._prevents(maker):
            self._trade(maker, min(size, self.wanted))

    def _prevents(self, maker: BookOrder) -> bool:
        taker = self._taker
        if taker is None or not conflicts(taker, maker):
            return False
        self.steps.append((maker, PREVENTED))
        self.wanted -= losses(taker, self.wanted, maker.order.leaves)[0]
        return True

    def _trade_all(self, shares: list[Share]) -> None:
        for maker, size in shares:
            self._trade(maker, size)

    def _trade(self, maker: BookOrder, size: int) -> None:
        self.steps.append((maker, size))
        self.wanted -= size
        self.traded += size


def _has_entitlement(book: OrderBook) -> bool:
    """There is none in GTH or Curb (SR-CBOE-2021-071)."""
    return book.owner.session is TradingSession.RTH and isinstance(book.instrument, Series)


# Trading at one price, by carrying out its plan.


def trade_at(taker: BookOrder, level: Level, leg_prices: tuple[int, ...], executor: Executor) -> None:
    """Each maker's fill is a trade of its own. Trade prevention may end the taker."""
    plan = Plan(taker, taker.order.leaves)
    plan.cover(taker.book, level)
    for maker, quantity in plan.steps:
        if quantity == PREVENTED:
            prevent(taker, maker, executor)
        elif quantity > 0:
            executor.new_trade()
            executor.fill(maker, quantity, level.price, leg_prices, Liquidity.ADDED, (taker.order.terms,))
            executor.fill(taker, quantity, level.price, leg_prices, Liquidity.REMOVED, (maker.order.terms,))
    if executor.spent:
        refill_spent(executor)


def take(spread: BookOrder, book: OrderBook, level: Level, quantity: int, executor: Executor) -> Terms:
    """Fill the makers of one leg, within the current trade, and give the first. At most `level.available`."""
    plan = Plan(None, quantity)
    plan.cover(book, level)
    assert plan.traded == quantity
    makers = [(maker, size) for maker, size in plan.steps if size > 0]
    for maker, size in makers:
        executor.fill(maker, size, level.price, (), Liquidity.ADDED, (spread.order.terms,))
    refill_spent(executor)
    return makers[0][0].order.terms


def can_trade(taker: BookOrder, least: int) -> bool:
    """Whether a simple order would trade that many contracts now."""
    opposite = taker.book.opposite(taker)
    plan = Plan(taker, taker.order.leaves)
    level = opposite.best
    while level is not None and plan.wanted > 0 and plan.traded < least and taker.accepts(level.price):
        if taker.prevention is None and not level.all_or_none:
            size = min(level.available, plan.wanted)  # who gets it makes no difference
            plan.wanted -= size
            plan.traded += size
        else:
            plan.cover(taker.book, level)
        level = opposite.after(level)
    return plan.traded >= least
