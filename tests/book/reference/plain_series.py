"""How one series trades, by docs/testing/embedded-book.md: one list, sorted and scanned afresh each time."""

import copy
import itertools
from collections import Counter

from msgspec.structs import replace

from gateway.market.classes.class_settings import Allocation
from gateway.model.choices import TradingSession
from gateway.model.prices import CENT, format_price
from gateway.model.terms import PreventionMode, TimeInForce
from tests.book.reference.plain_sums import by_time, covers, opening_price, pro_rata, total

TIMES = itertools.count(1)


class PlainSeries:
    """`lines` takes the events, and `reached` counts the mechanisms that came into play."""

    def __init__(self, listing, market, lines, reached):
        self.listing, self.market, self.lines, self.reached = listing, market, lines, reached
        self.orders = []
        self.last_sales = {}  # by trade date
        self.spent = []  # reserve orders, in the order their displays ran out

    @property
    def session(self):
        return self.listing.option_class.trading

    @property
    def settings(self):
        return self.listing.option_class.settings(self.listing.series.root)

    def is_active(self, order):
        return self.session is not None and covers(order.terms.eligibility, self.session)

    def live(self):
        return sorted((order for order in self.orders if order.leaves), key=lambda order: order.time)

    def side(self, buys):
        resting = [order for order in self.live() if order.resting and order.buys == buys]
        return [order for order in resting if self.is_active(order)]

    def quote(self, buys):
        prices = [order.price for order in self.side(buys) if not order.asks.all_or_none]
        return (max if buys else min)(prices, default=None)

    def assign_priority(self, order):
        order.time = next(TIMES)

    def say(self, order, what):
        self.lines.append(f"{order.name} {what}")

    def restate(self, order):
        self.say(order, f"restated {order.leaves}@{format_price(order.price) if order.price else 'market'}")

    def end(self, order, why):
        order.leaves = 0
        self.say(order, why)

    # Entering

    def refusal(self, order):
        """Why an order cannot enter now, if it cannot."""
        if order.price is None and self.quote(not order.buys) is None:
            return "no_market"
        if order.asks.post_only and self.posting_price(order) is None:
            return "post_only"
        return None

    def posting_price(self, order):
        """Where a Post Only order can rest, if anywhere."""
        limit, facing = order.terms.price, self.quote(not order.buys)
        if facing is None or (limit < facing if order.buys else limit > facing):
            return limit
        if not order.asks.price_adjust:
            return None
        step = -CENT if order.buys else CENT
        price = facing + step
        while price % self.settings.tick(price):
            price += step
        return price or None

    def enter(self, order):
        if why := self.refusal(order):
            self.reached[f"late {why}"] += 1
            self.end(order, "no_liquidity" if why == "no_market" else why)
            return
        if not order.asks.post_only:
            self.take_if_enough(order)
        elif self.posting_price(order) != order.terms.price:
            self.reached["adjusted"] += 1
            order.adjusted = self.posting_price(order)
            self.restate(order)
        if order.leaves and order.can_rest:
            order.resting, order.display = True, order.asks.max_floor
        elif order.leaves:
            self.end(order, "no_liquidity")

    def take_if_enough(self, taker):
        if taker.asks.all_or_none or taker.terms.time_in_force is TimeInForce.FOK:
            kind, needed = "whole", taker.leaves
        elif taker.asks.minimum_quantity:
            kind, needed = "minimum", taker.asks.minimum_quantity
        else:
            return self.take(taker)
        trial = PlainSeries(self.listing, self.market, [], Counter())
        stand_in = copy.copy(taker)
        trial.orders = [copy.copy(order) for order in self.live() if order is not taker]
        trial.take(stand_in)
        enough = stand_in.filled - taker.filled >= needed
        self.reached[f"{kind} {'met' if enough else 'missed'}"] += 1
        return self.take(taker) if enough else None

    def take(self, taker):
        prices = {order.price for order in self.side(not taker.buys)}
        for price in sorted(prices, reverse=not taker.buys):
            if taker.leaves and taker.accepts(price):
                self.take_at(taker, price)
                self.refill()

    def take_at(self, taker, price):
        makers = [order for order in self.side(not taker.buys) if order.price == price]
        displayed = [order for order in makers if not order.asks.all_or_none]
        customers = [order for order in displayed if order.is_customer and self.settings.customer_priority]
        crowd = [order for order in displayed if order not in customers]
        lead = self.settings.lead_market_maker if self.session is TradingSession.RTH else ""

        if customers and crowd and crowd[0].time < customers[0].time:
            self.reached["customer priority"] += 1
        self.meet_in_turn(taker, customers)
        if lead or self.settings.allocation is Allocation.PRO_RATA:
            for maker in crowd:
                if taker.leaves and taker.conflicts_with(maker):
                    self.prevent(taker, maker)
            claims = [(order, order.displayed) for order in crowd if order.leaves]
            self.trade_shares(taker, self.share_with_lead(claims, taker.leaves, lead))
        else:
            self.meet_in_turn(taker, crowd)

        reserve = self.share([(order, order.leaves - order.displayed) for order in displayed], taker.leaves)
        self.reached["reserve traded"] += len(reserve)
        self.trade_shares(taker, reserve)

        own = self.quote(taker.buys)
        for maker in makers:
            if not maker.asks.all_or_none or maker.leaves > taker.leaves:
                continue
            if own is not None and (own > price if taker.buys else own < price):
                self.reached["all-or-none would trade through"] += 1
            else:
                self.reached["all-or-none maker"] += 1
                self.meet_in_turn(taker, [maker])

    def meet_in_turn(self, taker, makers):
        for maker in makers:
            if taker.leaves and taker.conflicts_with(maker):
                self.prevent(taker, maker)
            elif taker.leaves:
                self.trade_shares(taker, [(maker, min(maker.displayed, taker.leaves))])

    def base_share(self, claims, wanted):
        if self.settings.allocation is Allocation.PRICE_TIME:
            return by_time(claims, wanted)
        shares = pro_rata(claims, wanted)
        self.reached["pro rata"] += len(shares) > 1 and wanted < total(claims)
        return shares

    def share(self, claims, wanted):
        """Customers if they have priority, then the base allocation."""
        first = [claim for claim in claims if claim[0].is_customer and self.settings.customer_priority]
        shares = by_time(first, wanted)
        return shares + self.base_share([c for c in claims if c not in first], wanted - total(shares))

    def share_with_lead(self, claims, wanted, lead):
        leads = [claim for claim in claims if claim[0].terms.efid == lead]
        others = [claim for claim in claims if claim not in leads]
        plain = self.base_share(claims, wanted)
        percent = {0: 0, 1: 50, 2: 40}.get(len(others), 30)
        entitlement = min(wanted * percent // 100, total(leads))
        if entitlement <= total([share for share in plain if share[0].terms.efid == lead]):
            return plain
        self.reached[f"entitlement {percent}"] += 1
        return by_time(leads, entitlement) + self.base_share(others, wanted - entitlement)

    def trade_shares(self, taker, shares):
        for maker, size in shares:
            self.fill(maker, size, maker.price, "A")
            self.fill(taker, size, maker.price, "R")

    def fill(self, order, size, price, liquidity):
        if order.display:
            order.display = max(order.display - size, 0)
            if order.display == 0:
                self.spent.append(order)
        order.leaves -= size
        order.filled += size
        self.say(order, f"{size}@{format_price(price)} {liquidity}")
        self.reached[f"fill in {self.session}"] += 1
        if self.session is TradingSession.RTH:
            self.last_sales[self.market.phase.trade_date] = price

    def refill(self):
        for order in self.spent:
            if order.leaves:
                self.reached["random refill" if order.asks.display_range else "refill"] += 1
                order.display = order.next_display()
                self.assign_priority(order)
        self.spent = []

    def prevent(self, taker, maker):
        mode, smaller = taker.asks.prevention.mode, min(taker.leaves, maker.leaves)
        self.reached[f"prevention {mode}"] += 1
        doomed = {
            PreventionMode.CANCEL_NEWEST: [taker],
            PreventionMode.CANCEL_OLDEST: [maker],
            PreventionMode.CANCEL_BOTH: [maker, taker],
        }.get(mode, [order for order in (maker, taker) if order.leaves == smaller])
        for order in (maker, taker):
            if order in doomed:
                self.end(order, "self_trade")
            elif mode is PreventionMode.DECREMENT:
                order.leaves -= smaller
                order.terms = replace(order.terms, quantity=order.terms.quantity - smaller)
                self.restate(order)

    # Settling

    def settle_once(self):
        for order in [order for order in self.live() if order.waits_for == "stop" and self.is_reached(order)]:
            self.reached["stop-limit elected" if order.price else "stop elected"] += 1
            order.waits_for, order.elected = "", True
            self.assign_priority(order)
            self.enter(order)
        adjusted = [order for order in self.live() if order.adjusted and self.is_active(order)]
        for order in sorted(adjusted, key=lambda order: not order.buys):
            price = self.posting_price(order)
            if price and not order.accepts(price):
                self.reached["readjusted"] += 1
                order.adjusted = None if price == order.terms.price else price
                self.assign_priority(order)
                self.restate(order)
        hidden = [order for order in self.live() if order.asks.all_or_none and order.resting]
        crossing = [
            order
            for order in hidden
            if self.is_active(order)
            and any(order.accepts(other.price) for other in self.side(not order.buys))
        ]
        for order in sorted(crossing, key=lambda order: (not order.buys, order.rank)):
            if order.leaves and not order.asks.post_only:
                self.take_if_enough(order)
                self.reached["resting all-or-none took"] += not order.leaves

    def is_reached(self, stop):
        if self.session is not TradingSession.RTH:
            return False
        prices = (self.last_sales.get(self.market.phase.trade_date), self.quote(stop.buys))
        trigger = stop.terms.stop_price
        return any(price >= trigger if stop.buys else price <= trigger for price in prices if price)

    # Opening

    def rotate(self):
        active = [order for order in self.live() if self.is_active(order) and not order.waits_for]
        for order in active:
            order.display = order.display or order.asks.max_floor
        crossing = [order for order in active if not order.asks.all_or_none]
        if price := opening_price(crossing, self.settings):
            self.reached[f"opening in {self.session}"] += 1
            self.cross([order for order in crossing if order.accepts(price)], price)
        self.refill()
        for order in active:
            order.resting = order.can_rest
        for order in self.live():
            if order in active and not order.can_rest:
                at_the_open = order.terms.time_in_force is TimeInForce.AT_THE_OPEN
                if order.asks.all_or_none and not at_the_open and not self.refusal(order):
                    self.take_if_enough(order)
                if order.leaves:
                    self.end(order, "no_liquidity")

    def cross(self, orders, price):
        sides = [[order for order in orders if order.buys == buys] for buys in (True, False)]
        volume = min(sum(order.leaves for order in side) for side in sides)
        buyers, sellers = (self.opening_shares(side, volume) for side in sides)
        while buyers:
            size = min(buyers[0][1], sellers[0][1])
            for shares in (buyers, sellers):
                order, share = shares.pop(0)
                self.fill(order, size, price, "C")
                if share > size:
                    shares.insert(0, (order, share - size))

    def opening_shares(self, side, volume):
        shares = []
        for limit in dict.fromkeys(order.price for order in sorted(side, key=lambda order: order.rank)):
            group = [order for order in side if order.price == limit]
            shares += self.share([(order, order.displayed) for order in group], volume - total(shares))
            shares += self.share([(o, o.leaves - o.displayed) for o in group], volume - total(shares))
        return shares
