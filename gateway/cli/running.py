"""Running a gateway in this process, for `serve` and `demo`."""

import asyncio
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import uvloop

from gateway.config import Config
from gateway.ops.logs import configure_logging
from gateway.service import Service


def run_gateway(config: Config, on_ready: Callable[[Service], None] | None = None) -> None:
    configure_logging(config.log.level, config.log.format)
    uvloop.run(_run(config, on_ready))


async def _run(config: Config, on_ready: Callable[[Service], None] | None) -> None:
    with _series_progress() as progress:
        service = await Service.start(config, progress)
    if on_ready is not None:
        # By then `run` is handling signals, so whoever reads "ready" may send one.
        asyncio.get_running_loop().call_soon(on_ready, service)
    await service.run()


@contextmanager
def _series_progress() -> Iterator[Callable[[int, int], None] | None]:
    """A bar on a terminal, there only while series are loading."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False)
    task = bar.add_task("Loading series")

    def update(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if done < total:
            bar.start()
        elif bar.live.is_started:
            bar.stop()

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()
