"""What firms are told of a class, or of all the classes that keep one schedule."""

from typing import NamedTuple

from gateway.market.phase import Phase


class ClassStatus(NamedTuple):
    phase: str  # gth, rth, curb, queuing or closed
    trade_date: int
    halted: bool


def status_in(phase: Phase, halted: bool) -> ClassStatus:
    return ClassStatus(phase.name, phase.trade_date, halted)
