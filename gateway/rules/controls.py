"""What the risk checks read beyond the order and its client's settings. The risk desk keeps it current."""

from itertools import product
from typing import Final

from gateway.model.exposure import Exposure
from gateway.model.lockout import Lockout, Origin, Scope
from gateway.model.series import Series
from gateway.model.strategy import Strategy
from gateway.model.terms import Terms


class QuoteSource:
    """This one has no quotes."""

    __slots__ = ()

    def facing(self, class_name: str, instrument: Series | Strategy, is_buy: bool) -> int | None:
        """The best offer for a buyer, or the best bid for a seller."""
        return None


class Controls:
    __slots__ = (
        "asks_reset",
        "exposures",
        "forwarded_classes",
        "forwards_all",
        "lockouts",
        "over_rate",
        "quotes",
    )

    def __init__(self, quotes: QuoteSource) -> None:
        self.quotes = quotes
        self.exposures: dict[str, Exposure] = {}  # by client
        self.lockouts: dict[Scope, dict[Origin, Lockout]] = {}
        self.forwarded_classes: frozenset[str] = frozenset()  # those that go to a downstream book
        self.forwards_all = False
        # These two describe the message in hand, and so each order that it holds.
        self.over_rate = False
        self.asks_reset = False

    def exposure(self, client: str) -> Exposure:
        exposure = self.exposures.get(client)
        if exposure is None:
            exposure = self.exposures[client] = Exposure()
        return exposure

    def is_forwarded(self, class_name: str) -> bool:
        return self.forwards_all or class_name in self.forwarded_classes

    def lockouts_over(self, client: str, terms: Terms, class_name: str) -> list[Lockout]:
        found: list[Lockout] = []
        for parts in product(
            ("", client), ("", terms.efid), ("", class_name), sorted({0, terms.custom_group})
        ):
            by_origin = self.lockouts.get(Scope(*parts))
            if by_origin is not None:
                found.extend(by_origin.values())
        return found


NO_CONTROLS: Final = Controls(QuoteSource())
