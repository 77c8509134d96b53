"""Run a gateway in this process until it is stopped, for `serve` and `demo`."""

import asyncio
import signal
from collections.abc import Callable
from pathlib import Path

import uvloop

from gateway.cli.output import progress_bar
from gateway.config import Config
from gateway.ops.logs import configure_logging
from gateway.runtime.reload import Reloader
from gateway.runtime.service import Service


def run_gateway(
    config: Config, on_ready: Callable[[Service], None] | None = None, source: Path | None = None
) -> None:
    """`source` is the file that `config` was read from, and that a reload reads again."""
    configure_logging(config.log.level, config.log.format)
    uvloop.run(_run(config, on_ready, None if source is None else Reloader(source, config)))


async def _run(config: Config, on_ready: Callable[[Service], None] | None, reloader: Reloader | None) -> None:
    loop = asyncio.get_running_loop()
    reload_asked = asyncio.Event()
    if reloader is not None:
        # A SIGHUP during start-up is served afterwards.
        loop.add_signal_handler(signal.SIGHUP, reload_asked.set)
    if config.journal.urls:
        from gateway.cluster.node import Node

        await Node(config, reloader, reload_asked).run()
        return
    with progress_bar("Loading series") as progress:
        service = await Service.start(config, progress, reloader)
    if on_ready is not None:
        # By then `run` is handling signals, so whoever reads "ready" may send one.
        loop.call_soon(on_ready, service)
    reloads = (
        None if reloader is None else loop.create_task(reloader.reload_whenever(reload_asked, service.driver))
    )
    try:
        await service.run()
    finally:
        if reloads is not None:
            reloads.cancel()
