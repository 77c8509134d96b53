"""What the risk checks read beyond the order and its client's settings. The risk desk keeps it current."""

from typing import Final

from gateway.model.exposure import Exposure
from gateway.model.lockout import Lockout, Origin, Scope
from gateway.model.series import Series
from gateway.model.strategy import Strategy


class QuoteSource:
    """This one has no quotes."""

    __slots__ = ()

    def facing(self, class_name: str, instrument: Series | Strategy, is_buy: bool) -> int | None:
        """The best offer for a buyer, or the best bid for a seller."""
        return None


class Controls:
    __slots__ = ("asks_reset", "exposures", "lockouts", "over_rate", "quotes")

    def __init__(self, quotes: QuoteSource) -> None:
        self.quotes = quotes
        self.exposures: dict[str, Exposure] = {}  # by client
        self.lockouts: dict[Scope, dict[Origin, Lockout]] = {}
        # These two describe the message in hand, and so each order that it holds.
        self.over_rate = False
        self.asks_reset = False

    def exposure(self, client: str) -> Exposure:
        exposure = self.exposures.get(client)
        if exposure is None:
            exposure = self.exposures[client] = Exposure()
        return exposure

    def lockouts_over(self, client: str, efid: str, class_name: str) -> list[Lockout]:
        found: list[Lockout] = []
        for each_client in ("", client):
            for each_efid in ("", efid):
                for each_class in ("", class_name):
                    by_origin = self.lockouts.get(Scope(each_client, each_efid, each_class))
                    if by_origin is not None:
                        found.extend(by_origin.values())
        return found


NO_CONTROLS: Final = Controls(QuoteSource())
