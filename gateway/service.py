"""A gateway process from start to stop: files, listeners and signals."""

import asyncio
import gc
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import AsyncExitStack, contextmanager
from ssl import SSLContext
from typing import Self

import structlog
from aiohttp import web

from gateway.api.app import make_app
from gateway.build import PLAIN_NOTICE, is_compiled
from gateway.config import Config
from gateway.config.books import BookConfig, all_books, book_key
from gateway.config.schema import FixTlsConfig, TlsConfig
from gateway.core import Core
from gateway.driver import Driver
from gateway.errors import GatewayError, StartupError
from gateway.journal import FileJournal, JournalError
from gateway.market.series_files import SeriesFileError, load_series
from gateway.model.address import Address
from gateway.open_files import fit_open_files
from gateway.ops.garbage import Sweeper, young_collections_only
from gateway.ops.vitals import Vitals
from gateway.reload import Reloader
from sessions import client_context, server_context

_HTTP_SHUTDOWN_S = 2

log = structlog.get_logger()


class Service:
    def __init__(self, driver: Driver, fix_port: int, http_port: int, cleanup: AsyncExitStack) -> None:
        self.driver = driver
        self.fix_port = fix_port
        self.http_port = http_port
        self._cleanup = cleanup

    @classmethod
    async def start(
        cls,
        config: Config,
        progress: Callable[[int, int], None] | None = None,
        reloader: Reloader | None = None,
    ) -> Self:
        fix_tls, http_tls = _load_tls("fix.tls", config.fix.tls), _load_tls("http.tls", config.http.tls)
        books = all_books(config.book, config.books)
        book_tls = {name: _load_book_tls(name, book) for name, book in books.items()}
        config = fit_open_files(config)
        vitals = Vitals()
        async with AsyncExitStack() as cleanup:
            try:
                driver = Driver(_recover(config, progress, vitals, cleanup), vitals)
            except (JournalError, SeriesFileError) as error:
                raise StartupError(str(error)) from None
            cleanup.enter_context(young_collections_only())
            sweeper = Sweeper(driver.core.market, driver.core.monitor)
            cleanup.callback(asyncio.create_task(sweeper.run()).cancel)
            cleanup.callback(asyncio.create_task(vitals.watch_loop()).cancel)
            http = await _listen_http(make_app(driver, reloader), config, http_tls, cleanup)
            fix = await _listen_fix(driver, config, fix_tls, cleanup)
            async with driver.batch() as core:
                core.start(time.time_ns())
            if driver.failure is not None:
                raise StartupError(str(driver.failure))
            for name, book in books.items():
                session, address = core.venues.books[name].link.session, book.address.address
                driver.server.keep_connected(session, address.host, address.port, book_tls[name])
            if not is_compiled():
                log.info(PLAIN_NOTICE)
            log.info("listening", fix=str(fix), http=str(http), live_orders=core.registry.live_count)
            return cls(driver, fix.port, http.port, cleanup.pop_all())

    async def run(self) -> None:
        """Serve until SIGTERM or SIGINT."""
        loop = asyncio.get_running_loop()
        stop = asyncio.Event()
        for number in (signal.SIGTERM, signal.SIGINT):
            loop.add_signal_handler(number, stop.set)
        watcher = asyncio.create_task(self._watch(stop))
        try:
            await stop.wait()
        finally:
            watcher.cancel()
            await self.stop()
        if self.driver.failure is not None:
            raise GatewayError(f"stopped after a failure: {self.driver.failure}")

    async def stop(self) -> None:
        await self._cleanup.aclose()
        log.info("stopped")

    async def _watch(self, stop: asyncio.Event) -> None:
        error = await self.driver.server.wait_failed()
        if isinstance(error, JournalError):
            # Stay up, so that /readyz can say why.
            log.error("journal failed; restart once the cause is mended", cause=str(error))
        else:
            log.error("internal error; the batch was not recorded or sent", exc_info=error)
            stop.set()


def _load_tls(key: str, files: TlsConfig | None) -> SSLContext | None:
    if files is None:
        return None
    client_ca = files.client_ca if isinstance(files, FixTlsConfig) else None
    try:
        return server_context(files.certificate, files.key, client_ca)
    except ValueError as error:
        raise StartupError(f"{key}: {error}") from None


def _load_book_tls(name: str, book: BookConfig) -> SSLContext | None:
    if book.tls is None:
        return None
    try:
        return client_context(book.tls.ca, book.tls.certificate, book.tls.key)
    except ValueError as error:
        raise StartupError(f"{book_key(name)}.tls: {error}") from None


def _recover(
    config: Config, progress: Callable[[int, int], None] | None, vitals: Vitals, cleanup: AsyncExitStack
) -> Core:
    journal = FileJournal.open(
        config.data_dir,
        sync=config.journal.sync,
        retention_days=config.journal.retention_days,
        on_snapshot_error=vitals.snapshot_failed,
    )
    cleanup.callback(journal.close)
    catalog = load_series(config.series.files, progress)
    gc.disable()  # all that is built here stays, and searching it for garbage would double the time
    try:
        recovered = journal.recover()
        if recovered.trimmed_bytes:
            log.warning("trimmed an unfinished journal record", bytes=recovered.trimmed_bytes)
        return Core(config, catalog, journal, recovered, time.time_ns())
    finally:
        gc.freeze()
        gc.enable()


async def _listen_http(
    app: web.Application, config: Config, tls: SSLContext | None, cleanup: AsyncExitStack
) -> Address:
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=_HTTP_SHUTDOWN_S)
    await runner.setup()
    cleanup.push_async_callback(runner.cleanup)
    address = config.http.listen.address
    with _binding("http.listen", address):
        await web.TCPSite(runner, address.host, address.port, ssl_context=tls).start()
    return Address(address.host, runner.addresses[0][1])


async def _listen_fix(
    driver: Driver, config: Config, tls: SSLContext | None, cleanup: AsyncExitStack
) -> Address:
    address = config.fix.listen.address
    with _binding("fix.listen", address):
        port = await driver.server.listen(address.host, address.port, tls)
    cleanup.push_async_callback(_log_firms_out, driver)
    return Address(address.host, port)


async def _log_firms_out(driver: Driver) -> None:
    driver.core.firms.stopping = True
    await driver.server.shutdown()
    if driver.failure is None:
        async with driver.batch() as core:
            core.ledger.actions.append("stopped")
    driver.stop_timer()


@contextmanager
def _binding(key: str, address: Address) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror or error
        raise StartupError(f"{key}: cannot listen on {address}: {cause}") from None
