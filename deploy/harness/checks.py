"""How the harness states what it expects."""

import asyncio
import time
from collections.abc import Callable

PATIENCE_S = 60


class HarnessError(Exception):
    pass


def expect(subject: str, found: object, wanted: object) -> None:
    if found != wanted:
        raise HarnessError(f"{subject}: expected {wanted!r}, found {found!r}")


async def eventually(subject: str, read: Callable[[], object], wanted: object) -> None:
    """Read on a thread, so that FIX clients go on answering heartbeats."""
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            found = await asyncio.to_thread(read)
        except OSError as error:
            found = error
        if found == wanted or time.monotonic() > deadline:
            return expect(subject, found, wanted)
        await asyncio.sleep(0.5)


def say(step: str) -> None:
    print(f"{time.strftime('%H:%M:%S')}  {step}", flush=True)
