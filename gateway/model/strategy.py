"""The legs of a spread, and the one spelling that a strategy shares with its reverse."""

from msgspec import Struct

from gateway.model.series import Series


class Leg(Struct, frozen=True, array_like=True, gc=False):
    """A leg as the client framed it."""

    series: Series
    ratio: int  # positive buys, negative sells
    reference: str = ""
    opens: bool | None = None


class Strategy(Struct, frozen=True, cache_hash=True, gc=False):
    """Legs in series order with the first one bought: the key of a complex book."""

    series: tuple[Series, ...]
    ratios: tuple[int, ...]


def canonical(legs: tuple[Leg, ...]) -> tuple[Strategy, int]:
    """The legs' strategy, with 1 if they are that strategy and -1 if they are its reverse."""
    ordered = sorted((leg.series, leg.ratio) for leg in legs)
    frame = 1 if ordered[0][1] > 0 else -1
    series, ratios = zip(*ordered, strict=True)
    return Strategy(series, tuple(ratio * frame for ratio in ratios)), frame
