"""The body of a TradingSessionStatus."""

from typing import Final

# TradSesStatus(340)
_HALTED: Final = "1"
_OPEN: Final = "2"
_NOT_OPEN: Final = {"closed": "3", "queuing": "4"}


def scope_text(name: str, is_schedule: bool) -> str:
    """A status is about one class, or all the classes on a schedule."""
    return f"{625 if is_schedule else 55}={name}\x01"


def status_text(phase: str, trade_date: int, halted: bool, time_text: str) -> str:
    state = _HALTED if halted else _NOT_OPEN.get(phase, _OPEN)
    return f"336={phase.upper()}\x01340={state}\x0175={trade_date}\x01325=Y\x0160={time_text}\x01"
