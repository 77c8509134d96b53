"""A limit on searching that all the books share, so that no one event can stall the gateway."""

from typing import Final

SHARED_DEAD_ENDS: Final = 30_000


class SearchBudget:
    """How many more dead ends leg pricing may meet, in this message or this step of market time."""

    __slots__ = ("dead_ends_left",)

    def __init__(self) -> None:
        self.dead_ends_left = SHARED_DEAD_ENDS

    def renew(self) -> None:
        self.dead_ends_left = SHARED_DEAD_ENDS
