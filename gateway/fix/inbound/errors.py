"""Faults found while reading a message, which the order's terms cannot express."""

from gateway.model.reasons import Reason, Refusal, is_checked_before


class DecodeErrors:
    """Keeps the error that the rules would reach first. Reading goes on, so that the reject can echo."""

    __slots__ = ("first",)

    def __init__(self) -> None:
        self.first: Refusal | None = None

    def add(self, reason: Reason, cause: str) -> None:
        if self.first is None or is_checked_before(reason, self.first.reason):
            self.first = Refusal(reason, cause)
