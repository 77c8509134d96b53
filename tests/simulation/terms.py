"""An order's terms and instructions, drawn at random. Most pass the rules, and some are meant not to."""

from tests.simulation import wire
from tests.simulation.instruments import price_text

_TIMES_IN_FORCE = "000000011111116662347"
_PAR = "22303=D|22100=W1|"
_EITHER = ("111=2|", "111=3|8020=2|", "9303=P|", _PAR, "9732=Y|")
_SIMPLE = (*_EITHER, "18=G|", "18=G|", "9303=P|9479=P|", "9303=P|9479=P|111=1|", "110=2|", "stop", "stop")
_SPREAD = (*_EITHER, _PAR, _PAR, "9303=BL|", "9303=BL|111=1|", "9303=BS|")


class Terms:
    """Each seed favours a few instructions, so that orders which have them meet."""

    def __init__(self, random):
        self._random = random
        plain = [""] * random.choice((1, 3, 12))
        self._simple = random.sample(_SIMPLE, 4) + plain
        self._spread = random.sample(_SPREAD, 3) + plain
        self._prevention_chance = random.choice((0, 0.2, 0.9))

    def order(self, root, cents, market_ns, *, is_spread):
        random = self._random
        instruction = random.choice(self._spread if is_spread else self._simple)
        time_in_force = "3" if instruction == "110=2|" else random.choice(_TIMES_IN_FORCE)
        eligibility = "R" if instruction in ("stop", "18=G|", _PAR) else self.eligibility(root)
        terms = f"54={random.choice('12')}|{self.size_and_capacity()}59={time_in_force}|22017={eligibility}|"
        if time_in_force == "6":
            life_s = random.choice((5, 30_000, 200_000, 900_000))
            terms += f"126={wire.timestamp(market_ns + life_s * wire.SECOND)}|"
        terms += self.prevention()
        limit = f"44={self.price(cents)}|"
        if instruction == "stop":
            return f"{terms}99={self.price(cents)}|{random.choice(('40=3|', f'40=4|{limit}'))}"
        return terms + instruction + ("40=1|" if random.random() < 0.05 else f"40=2|{limit}")

    def size_and_capacity(self):
        return f"38={self._random.randint(1, 9)}|47={self._random.choice('CFM')}|"

    def eligibility(self, root):
        return self._random.choice("RBAAA" if root == "SPXW" else "R" * 40 + "BA")

    def prevention(self):
        if self._random.random() >= self._prevention_chance:
            return ""
        return f"7928={self._random.choice('NOBSDDD')}{self._random.choice(('F', 'M', 'F1', 'M2'))}|"

    def price(self, cents):
        return price_text(cents + self._random.choice((-10, 0, 0, 10)))
