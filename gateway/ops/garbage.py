"""Keep Python's full garbage collections, which visit every live order, out of the way of trading."""

# Not compiled: no order runs through it.

import asyncio
import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from gateway.market.market import Market
from gateway.ops.monitor import Monitor

CHECK_S: Final = 60
CHECKS_BETWEEN_SWEEPS: Final = 60
_YOUNG_OBJECTS: Final = 2000  # more than a full batch holds at once, and still a short pause
_YOUNG_ROUNDS: Final = 1
_NEVER: Final = 2**31 - 1


@contextmanager
def young_collections_only() -> Iterator[None]:
    before = gc.get_threshold()
    gc.set_threshold(_YOUNG_OBJECTS, _YOUNG_ROUNDS, _NEVER)
    try:
        yield
    finally:
        gc.set_threshold(*before)


class Sweeper:
    """Frees cycles that died old: hourly if a minute passes with no order, and on each new trade date."""

    def __init__(self, market: Market, monitor: Monitor) -> None:
        self._market = market
        self._monitor = monitor
        self._orders = monitor.orders
        self._trade_date = market.phase.trade_date
        self._checks = 0

    async def run(self) -> None:
        while True:
            await asyncio.sleep(CHECK_S)
            self.check()

    def check(self) -> None:
        self._checks += 1
        orders, trade_date = self._monitor.orders, self._market.phase.trade_date
        if trade_date != self._trade_date or (
            orders == self._orders and self._checks >= CHECKS_BETWEEN_SWEEPS
        ):
            self._checks = 0
            gc.collect()
        self._orders, self._trade_date = orders, trade_date
