"""Read the configuration and series files again while the gateway trades."""

# Not compiled: no order runs through it.

import asyncio
from contextlib import suppress
from pathlib import Path

import structlog

from gateway.config import Config, load_config
from gateway.config.class_names import find_warnings
from gateway.core.reconfigure import Changes, ReloadRefused, check_reloadable, reconfigure
from gateway.core.wiring import Core
from gateway.errors import StartupError
from gateway.market.series.catalog import Catalog
from gateway.market.series.files import SeriesFileError, load_series
from gateway.runtime.driver import Driver

log = structlog.get_logger()


class Reloader:
    def __init__(self, path: Path, started_with: Config) -> None:
        self._path = path
        self._started_with = started_with  # as the file had it, before any limit was fitted to the machine
        self._lock = asyncio.Lock()  # or a slow reading could overwrite a later one

    async def reload(self, driver: Driver) -> Changes:
        """Raises ReloadRefused."""
        async with self._lock:
            try:
                config, catalog = await asyncio.to_thread(self.read, driver.core.market.catalog)
                _refuse_if_ending(driver)
                async with driver.batch() as core:
                    changes = reconfigure(core, config, catalog)
                _refuse_if_ending(driver)
            except ReloadRefused as error:
                log.warning("reload refused", cause=str(error))
                raise
        log.info("reloaded", changes=changes.describe())
        log_warnings(driver.core)
        return changes

    async def reload_whenever(self, asked: asyncio.Event, driver: Driver) -> None:
        """Reload at each SIGHUP. A refusal is only logged, as there is nobody to answer."""
        while await asked.wait():
            asked.clear()
            with suppress(ReloadRefused):
                await self.reload(driver)

    def read(self, in_use: Catalog) -> tuple[Config, Catalog]:
        """Slow, and safe in a thread. Raises ReloadRefused."""
        try:
            config = load_config(self._path)
            check_reloadable(self._started_with, config)
            catalog = load_series(config.series.files)
        except (StartupError, SeriesFileError) as error:
            raise ReloadRefused(str(error)) from None
        catalog.reuse(in_use)
        return config, catalog


def log_warnings(core: Core) -> None:
    for warning in find_warnings(core.config, core.market):
        log.warning("check the configuration", cause=warning)


def _refuse_if_ending(driver: Driver) -> None:
    if driver.unready:
        raise ReloadRefused(f"the gateway is not ready: {driver.unready}")
