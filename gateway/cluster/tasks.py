"""Cancelling asyncio tasks reliably."""

import asyncio
from collections.abc import Coroutine
from typing import Any, Final

_CANCEL_AGAIN_S: Final = 0.05


async def cancel_and_wait(task: asyncio.Task[Any]) -> None:
    """Cancels repeatedly: on Python 3.11 `wait_for`, which the NATS client uses, can swallow one."""
    while not task.done():
        task.cancel()
        await asyncio.wait([task], timeout=_CANCEL_AGAIN_S)


async def first_of(*steps: Coroutine[Any, Any, Any]) -> None:
    """Run them until one ends, and raise what it raised."""
    tasks = [asyncio.create_task(step) for step in steps]
    try:
        await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            await cancel_and_wait(task)
    for task in tasks:
        if not task.cancelled():
            task.result()
