"""What the driver needs of a journal whose appends are acknowledged later."""

from collections.abc import Callable
from typing import Protocol


class Replication(Protocol):
    @property
    def unready(self) -> str:
        """Why nothing is being acknowledged; empty while all is well."""
        ...

    def is_settled(self) -> bool:
        """Whether the last batch may be sent."""
        ...

    def when_settled(self, then: Callable[[], None]) -> None:
        """Call back once, in a later turn of the loop. A failure comes by another way."""
        ...
