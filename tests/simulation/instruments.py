"""The series that a run lists, and how the firms spell them and their prices."""

from typing import NamedTuple


class Listed(NamedTuple):
    root: str
    expiry: str
    strike: int
    cents: int  # where it trades

    @property
    def name(self):
        return f"{self.root}{self.expiry[2:]}C{self.strike}"

    @property
    def text(self):
        return f"55={self.root}|200={self.expiry[:6]}|205={self.expiry[6:]}|201=1|202={self.strike}|"


# They expire late enough to outlast most runs, and early enough to count towards a quoting obligation.
SPREADS = (
    (Listed("SPXW", "20230616", 4000, 500), Listed("SPXW", "20230616", 4010, 400)),
    (Listed("XYZ", "20230616", 50, 500), Listed("XYZ", "20230616", 55, 400)),
)
LISTED = (*SPREADS[0], *SPREADS[1], Listed("SPXW", "20221014", 4000, 500))  # the last expires in many runs
CLASSES = ("SPX", "XYZ")


def legs_text(spread, sides):
    return "555=2|" + "".join(
        f"654={side}|600={leg.root}|608=OC|611={leg.expiry}|612={leg.strike}|623=1|624={side}|564=O|"
        for leg, side in zip(spread, sides, strict=True)
    )


def price_text(cents):
    return f"{'-' * (cents < 0)}{abs(cents) // 100}.{abs(cents) % 100:02d}"
