"""What the firms ask for. A new kind of request is a method here and a row in `_MIX`."""

from datetime import timedelta
from typing import NamedTuple

from gateway.model.times import to_eastern, to_ns
from tests.simulation import wire

STARTS = ("2022-10-12T09:29:55", "2022-10-12T10:00", "2022-10-13T10:00", "2022-10-14T15:56:55")
_CLOCK_STOPS = ((8, 0), (9, 27), (9, 31), (11, 0), (13, 0), (15, 58), (16, 13), (16, 30), (20, 10), (21, 0))
_TIMES_IN_FORCE = "000000011111116662347"


class Listed(NamedTuple):
    root: str
    expiry: str
    strike: int
    cents: int  # where it trades

    @property
    def name(self):
        return f"{self.root}{self.expiry[2:]}C{self.strike}"


SPREADS = (
    (Listed("SPXW", "20231215", 4000, 500), Listed("SPXW", "20231215", 4010, 400)),
    (Listed("XYZ", "20231215", 50, 500), Listed("XYZ", "20231215", 55, 400)),
)
LISTED = (*SPREADS[0], *SPREADS[1], Listed("SPXW", "20221014", 4000, 500))  # the last expires in many runs


class Sent(NamedTuple):
    msg_type: str
    body: str
    cents: int


class Workload:
    def __init__(self, random):
        self._random = random
        self._series = random.sample(LISTED, random.randint(1, 3))  # few, so that orders meet
        self._spread = random.choice(SPREADS)
        self._sent = {}  # by ClOrdID
        self._last_id = 0

    def act(self, firm, market_ns):
        self._random.choice(_MIX)(self, firm, market_ns)

    def next_stop_ns(self, market_ns):
        """A later market time: usually one of the next sessions, sometimes days away."""
        now = to_eastern(market_ns) + timedelta(days=self._random.choice((0, 0, 0, 0, 1, 3)))
        stops = [now.replace(hour=hour, minute=minute, second=0) for hour, minute in _CLOCK_STOPS]
        stops += [stop + timedelta(days=days) for days in (1, 2, 3) for stop in stops]
        later = [stop for stop in stops if stop > now and stop.weekday() < 5]
        return to_ns(self._random.choice(later[:4]))

    def order(self, firm, market_ns):
        listed = self._random.choice(self._series)
        series = (
            f"55={listed.root}|200={listed.expiry[:6]}|205={listed.expiry[6:]}|201=1|202={listed.strike}|"
        )
        self._enter(
            firm, "D", f"{series}77=O|{self._terms(listed.root, listed.cents, market_ns)}", listed.cents
        )

    def spread(self, firm, market_ns):
        near, far = self._spread
        sides = self._random.choice(("12", "21"))
        cents = (near.cents - far.cents) * (1 if sides == "12" else -1)
        legs = "".join(
            f"654={side}|600={leg.root}|608=OC|611={leg.expiry}|612={leg.strike}|623=1|624={side}|564=O|"
            for leg, side in zip(self._spread, sides, strict=True)
        )
        self._enter(firm, "AB", f"167=MLEG|{self._terms(near.root, cents, market_ns)}555=2|{legs}", cents)

    def cancel(self, firm, market_ns):
        if target := self._target(firm):
            firm.request("F", self._new_id(firm), f"41={target}|")

    def replace(self, firm, market_ns):
        if target := self._target(firm):
            cents = self._sent[target].cents
            body = f"41={target}|38={self._random.randint(1, 12)}|44={self._price(cents)}|"
            self._enter(firm, "G", body, cents)

    def ask_status(self, firm, market_ns):
        if firm.blotter.orders:
            order_id, entry = self._random.choice(list(firm.blotter.orders.items()))
            firm.request("H", entry.cl_ord_id, f"37={order_id}|")

    def repeat(self, firm, market_ns):
        """Send a finished order again as a PossResend, which must not bring it back."""
        finished = [entry.cl_ord_id for entry in firm.blotter.orders.values() if entry.leaves == 0]
        if finished:
            sent = self._sent[finished[-1]]
            firm.request(sent.msg_type, finished[-1], sent.body, again=True)

    def _enter(self, firm, msg_type, body, cents):
        cl_ord_id = self._new_id(firm)
        self._sent[cl_ord_id] = Sent(msg_type, body, cents)
        firm.request(msg_type, cl_ord_id, body)

    def _new_id(self, firm):
        self._last_id += 1
        cl_ord_id = f"{firm.name}{self._last_id}"
        firm.blotter.expect_answer(cl_ord_id)
        return cl_ord_id

    def _target(self, firm):
        """An order that the firm thinks is live, or sometimes one still on its way."""
        names = [entry.cl_ord_id for entry in firm.blotter.orders.values() if entry.leaves]
        if self._random.random() < 0.2:
            names = sorted(firm.blotter.unanswered & self._sent.keys())
        return self._random.choice(names) if names else None

    def _terms(self, root, cents, market_ns):
        random = self._random
        time_in_force = random.choice(_TIMES_IN_FORCE)
        eligibility = random.choice("RBAAA" if root == "SPXW" else "R" * 40 + "BA")
        terms = f"54={random.choice('12')}|38={random.randint(1, 9)}|47={random.choice('CFM')}|"
        terms += f"59={time_in_force}|22017={eligibility}|"
        if time_in_force == "6":
            life_s = random.choice((5, 30_000, 200_000, 900_000))
            terms += f"126={wire.timestamp(market_ns + life_s * wire.SECOND)}|"
        return terms + ("40=1|" if random.random() < 0.05 else f"40=2|44={self._price(cents)}|")

    def _price(self, cents):
        cents += self._random.choice((-10, 0, 0, 10))
        return f"{'-' * (cents < 0)}{abs(cents) // 100}.{abs(cents) % 100:02d}"


_MIX = (
    *[Workload.order] * 12,
    *[Workload.spread] * 4,
    *[Workload.replace] * 4,
    *[Workload.cancel] * 2,
    Workload.ask_status,
    Workload.repeat,
)
