"""What every route needs: the core, a checked body, and errors that name their cause."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any, TypeVar

import msgspec
from aiohttp import web

from gateway.core.wiring import Core
from gateway.errors import GatewayError
from gateway.model.times import NEVER, to_eastern
from gateway.runtime.driver import Driver

DRIVER = web.AppKey("driver", Driver)

BodyT = TypeVar("BodyT")


class Body(msgspec.Struct, forbid_unknown_fields=True):
    pass


class ApiError(GatewayError):
    def __init__(self, status: int, cause: str) -> None:
        super().__init__(cause)
        self.status = status


@asynccontextmanager
async def operating(request: web.Request) -> AsyncIterator[Core]:
    """The core, now. Leaving waits for the journal, so no answer shows what a crash could undo.

    Do not await inside, and refuse before changing anything.
    """
    driver = request.app[DRIVER]
    if driver.unjournaled:
        raise ApiError(503, driver.unjournaled)
    async with driver.batch() as core:
        yield core
    if driver.failure is not None:
        raise ApiError(503, driver.unready)


async def read_body(request: web.Request, kind: type[BodyT]) -> BodyT:
    try:
        return msgspec.json.decode(await request.read() or b"{}", type=kind)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise ApiError(400, f"the body is not valid: {error}") from None


def reply(value: Any, status: int = 200) -> web.Response:
    return web.Response(
        body=msgspec.json.encode(value) + b"\n", status=status, content_type="application/json"
    )


def iso(time_ns: int | None) -> str | None:
    return None if time_ns is None or time_ns >= NEVER else to_eastern(time_ns).isoformat()
