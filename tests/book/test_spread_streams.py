"""Seeded streams of spreads, legs, auctions and halts: what must always hold, restarts or not."""

import random
from collections import Counter, defaultdict

import pytest

from gateway.model.terms import Side
from tests.book.spread_venue import SpreadVenue
from tests.book.venue import REVERSE, VERTICAL, XYZ, XYZ55

RATIO = f"+1:{XYZ},-2:{XYZ55}"
FAIR_CENTS = {XYZ: 200, XYZ55: 90, VERTICAL: 110, REVERSE: -110, RATIO: 20}


def step(venue, draw, name):
    on, side = draw.choice(list(FAIR_CENTS)), draw.choice(list(Side))
    size, price = draw.randint(1, 6), f"{(FAIR_CENTS[on] + draw.randint(-4, 4)) / 100:.2f}"
    live = sorted(venue.places())
    action = draw.choices(["new", "cross", "respond", "change", "wait", "halt"], [10, 2, 5, 4, 3, 0.4])[0]
    if action == "cross":
        return venue.cross(size, price, on, side, names=(name, f"{name}c"))
    if action == "respond" and venue.events.auctions:
        terms = venue.events.auctions[-1].terms
        on = next(each for each in FAIR_CENTS if _is_instrument(each, terms))
        side = Side.SELL if terms.side is Side.BUY else Side.BUY
        return venue.respond(name, size, f"{(terms.price // 100 + draw.randint(-1, 1)) / 100:.2f}", on, side)
    if action == "change" and live:
        target = draw.choice(live)
        return draw.choice([venue.cancel, venue.withdraw])(target)
    if action == "wait":
        return venue.wait(draw.randint(10, 70))
    if action == "halt":
        return venue.halt(duration_ns=30_000_000)
    options = draw.choice(
        [{}, {}, {"capacity": "C"}, {"max_floor": 2}, {"prevent": "DF"}, {"post_only": True}]
    )
    if ":" in on:
        options = {**options, "coa": draw.choice([None, False])}
    return getattr(venue, side.value)(name, size, price, on, **options)


def _is_instrument(on, terms):
    if terms.legs is None:
        return on == (XYZ if terms.series.strike == 500_000 else XYZ55)
    return ":" in on and [int(leg.split(":")[0]) for leg in on.split(",")] == [
        leg.ratio for leg in terms.legs
    ]


def play(seed, restarts):
    venue, draw, events = SpreadVenue(), random.Random(seed), []
    for index in range(200):
        events += step(venue, draw, f"o{index}")
        if restarts and index % 3 == 0:
            venue.restart()
    return venue, events + venue.wait(200)


@pytest.mark.parametrize("seed", range(12))
def test_trades_balance_nothing_is_stranded_and_restarts_change_nothing(seed):
    venue, events = play(seed, restarts=False)
    assert play(seed, restarts=True)[1] == events
    assert venue.has_no_auction()

    trades = defaultdict(Counter)
    for order, fill in venue.events.fills:
        terms = order.terms
        sign = 1 if terms.side is Side.BUY else -1
        assert fill.quantity > 0 and sign * fill.price <= sign * terms.price
        legs = [(terms.series, 1, fill.price)]
        if terms.legs:
            legs = [
                (leg.series, leg.ratio, price) for leg, price in zip(terms.legs, fill.leg_prices, strict=True)
            ]
        assert sum(ratio * price for _, ratio, price in legs) == fill.price
        for series, ratio, price in legs:
            trades[fill.trade_id][series, price] += sign * ratio * fill.quantity
    assert len(trades) > 10
    assert not any(any(positions.values()) for positions in trades.values())
