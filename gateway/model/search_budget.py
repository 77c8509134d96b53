"""A limit on searching that all the books share, so that no one event can stall the gateway."""

from typing import Final

SHARED_DEAD_ENDS: Final = 30_000


class SearchBudget:
    """What is left for the message in hand, or for this step of the market's time."""

    __slots__ = ("dead_ends_left",)

    def __init__(self) -> None:
        self.dead_ends_left = SHARED_DEAD_ENDS

    def renew(self) -> None:
        self.dead_ends_left = SHARED_DEAD_ENDS
