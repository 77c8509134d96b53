"""Faults found while reading a message, which the order's terms cannot express."""

from typing import Final

from gateway.model.reasons import REASONS, Reason, Refusal

_RANKS: Final = {code: rank for rank, code in enumerate(REASONS)}


class Flaws:
    """Keeps the flaw that the rules would reach first. Reading goes on, so that the reject can echo."""

    __slots__ = ("first",)

    def __init__(self) -> None:
        self.first: Refusal | None = None

    def add(self, reason: Reason, cause: str) -> None:
        if self.first is None or _RANKS[reason.code] < _RANKS[self.first.reason.code]:
            self.first = Refusal(reason, cause)
