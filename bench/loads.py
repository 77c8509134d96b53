"""What the benchmarks send. A load is a list of steps, which each connection repeats in order."""

from typing import NamedTuple

BUY, SELL = 1, 2
STRIKES = range(50, 550, 5)
SERIES = [(strike, right) for strike in STRIKES for right in "CP"]
LISTED = [f"XYZ221118{right}{strike}" for strike, right in SERIES]
LIVE_PER_TEN_ORDERS = 8  # in `main`: nine rest, and the tenth takes one away
STEADY_GROUP = 18  # steps after which `steady` has nothing of its own live
MAX_OPEN_ORDERS = 10_000_000
_PRICE_LEVELS = 5
_TRANSACT_TIME = "60=20221012-14:00:00.000|"


class Step(NamedTuple):
    msg_type: str
    fields: str  # all but 11 and 41, each ended by "|"
    exec_type: str = "0"  # of the answer that is due
    reason: str = "-"  # the code of the refusal that is due
    names_back: int = 0  # 41 is the ClOrdID of the step this many before

    @property
    def wire_fields(self):
        return (self.fields + _TRANSACT_TIME).replace("|", "\x01")


def script(steps):
    """The generator's input."""
    return "".join(
        f"{step.msg_type} {step.exec_type} {step.reason} {step.names_back} {step.wire_fields}\n"
        for step in steps
    )


def client_settings(clients):
    """Every default risk check stays on but the rate limit."""
    each = {"cancel_on_disconnect": "none", "rate_limit": 0, "max_open_orders": MAX_OPEN_ORDERS}
    return {f"clients.C{number}.{key}": value for number in range(clients) for key, value in each.items()}


def _terms(side, cents, ioc):
    return f"54={side}|38=10|40=2|44={cents // 100}.{cents % 100:02}|59={3 if ioc else 0}|47=F|"


def _order(number, side, cents, ioc=False):
    strike, right = SERIES[number % len(SERIES)]
    series = f"55=XYZ|167=OPT|200=202211|205=18|201={int(right == 'C')}|202={strike}|"
    return Step("D", f"{series}{_terms(side, cents, ioc)}77=O|")


def _vertical(number, side, cents, ioc=False):
    low = number % (len(STRIKES) - 1)
    legs = "".join(
        f"654={leg}|600=XYZ|608=OC|611=20221118|612={STRIKES[low + leg - 1]}|623=1|624={leg}|564=O|"
        for leg in (BUY, SELL)
    )
    # No auction: one would never end on a frozen clock.
    return Step("AB", f"55=XYZ|167=MLEG|{_terms(side, cents, ioc)}9303=BL|555=2|{legs}")


def _resting(number):
    """Side and cents: bids from 1.00 to 1.40, offers from 2.00 to 2.40. Each series gets all of them."""
    turn = number + number // len(SERIES)
    side = BUY if turn % 2 else SELL
    return side, 100 * side + 10 * (turn // 2 % _PRICE_LEVELS)


def _taker(make, number, resting_side):
    return make(number, SELL, 100, ioc=True) if resting_side == BUY else make(number, BUY, 240, ioc=True)


def _cancel(side, names_back):
    return Step("F", f"55=XYZ|54={side}|", "4", names_back=names_back)


def _nine_rest_and_one_takes(make):
    steps = []
    for first in range(0, 9 * 2 * len(SERIES), 9):
        steps += [make(number, *_resting(number)) for number in range(first, first + 9)]
        steps.append(_taker(make, first, _resting(first)[0]))
    return steps


def main():
    return _nine_rest_and_one_takes(_order)


def spreads():
    return _nine_rest_and_one_takes(_vertical)


def steady():
    """As `main`, but the eight orders left of each ten are cancelled, so the book keeps its size."""
    steps = []
    for first in range(0, 9 * 2 * len(SERIES), 9):
        others = range(first + 1, first + 9)
        steps.append(_order(first, BUY, 145))  # the best bid, so the IOC takes this one
        steps += [_order(number, *_resting(number)) for number in others]
        steps.append(_taker(_order, first, BUY))
        steps += [_cancel(_resting(number)[0], 9) for number in others]
    return steps


def replaces():
    """An order in each series, then a new price for each, then a cancel of each."""
    count = len(SERIES)
    terms = [_resting(number) for number in range(count)]
    orders = [_order(number, side, cents) for number, (side, cents) in enumerate(terms)]
    moved = [_order(number, side, cents + 5).fields for number, (side, cents) in enumerate(terms)]
    return [
        *orders,
        *(Step("G", fields, "5", names_back=count) for fields in moved),
        *(_cancel(side, count) for side, _ in terms),
    ]


def refusals():
    fields = [_vertical(number, BUY, 0).fields for number in range(len(STRIKES))]
    return [Step("AB", each, "8", "zero_price_spread") for each in fields]


LOADS = {load.__name__: load for load in (main, spreads, steady, replaces, refusals)}
