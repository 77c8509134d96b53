"""The legs of a spread, and the strategy that they make."""

from msgspec import Struct

from gateway.model.series import Series

# Fields that are held only to be echoed or forwarded: each one's tag, and its text as it was sent.
Kept = tuple[tuple[int, str], ...]


class Leg(Struct, frozen=True, array_like=True, omit_defaults=True, gc=False):
    """A leg as the client sent it."""

    series: Series
    ratio: int  # positive buys, negative sells
    reference: str = ""
    opens: bool | None = None
    kept: Kept = ()


class Strategy(Struct, frozen=True, cache_hash=True, gc=False):
    """Legs in series order with the first one bought: the key of a complex book."""

    series: tuple[Series, ...]
    ratios: tuple[int, ...]
