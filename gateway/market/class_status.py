"""What firms are told of a class, or of all the classes that keep one schedule."""

from typing import NamedTuple

from gateway.market.phase import Phase
from gateway.model.trading_session import TradingSession


class ClassStatus(NamedTuple):
    phase: str  # gth, rth, curb, queuing or closed
    trade_date: int
    halted: bool
    session: TradingSession  # in progress, else the next


def status_in(phase: Phase, halted: bool) -> ClassStatus:
    return ClassStatus(phase.name, phase.trade_date, halted, phase.settings_session)
