"""The body of a TradingSessionStatus."""

from typing import Final

from gateway.market.class_status import ClassStatus
from gateway.market.hours import Schedule

SCHEDULES: Final = frozenset(schedule.value for schedule in Schedule)

# TradSesStatus(340)
_HALTED: Final = "1"
_OPEN: Final = "2"
_NOT_OPEN: Final = {"closed": "3", "queuing": "4"}


def status_text(scope: str, status: ClassStatus, time_text: str) -> str:
    """`scope` is a schedule's name or a class's."""
    state = _HALTED if status.halted else _NOT_OPEN.get(status.phase, _OPEN)
    return (
        f"336={status.phase.upper()}\x01340={state}\x0175={status.trade_date}\x01"
        f"{625 if scope in SCHEDULES else 55}={scope}\x01325=Y\x0160={time_text}\x01"
    )
