"""What firms are told of a class, or of all the classes that keep one schedule."""

from typing import NamedTuple


class ClassStatus(NamedTuple):
    phase: str  # gth, rth, curb, queuing or closed
    trade_date: int
    halted: bool
