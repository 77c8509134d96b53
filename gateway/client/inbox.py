"""Messages that have arrived, and the callers waiting for one."""

import asyncio
from collections import deque
from collections.abc import Callable
from typing import Final

from gateway.client.errors import ClientError, ClientTimeout
from gateway.client.report import Report
from gateway.client.session import ADMIN_TYPES

Match = Callable[[Report], bool]

MAX_UNREAD: Final = 1_000_000
NOTICES_KEPT: Final = 10_000
NOTICE_TYPES: Final = ("h", "R")


class Inbox:
    def __init__(self) -> None:
        self.closed_because: str | None = "not connected"
        self._report_count = 0
        self._unread: deque[Report] = deque()
        self._notices: deque[Report] = deque(maxlen=NOTICES_KEPT)  # a client may never read them
        self._answers: dict[asyncio.Future[Report | None], Match] = {}
        self._readers: dict[asyncio.Future[Report | None], Match] = {}

    def put(self, message: Report) -> None:
        self._report_count += message.msg_type not in ADMIN_TYPES
        # An answer goes to the request that is waiting for it, even if another task reads everything.
        for waiters in (self._answers, self._readers):
            for future, matches in waiters.items():
                if not future.done() and matches(message):
                    future.set_result(message)
                    del waiters[future]
                    return
        if message.msg_type not in ADMIN_TYPES:
            self._queue_of(message).append(message)
            if len(self._unread) > MAX_UNREAD:
                raise ClientError(f"more than {MAX_UNREAD:,} reports are unread")

    def close(self, cause: str) -> None:
        self.closed_because = self.closed_because or cause
        for future in (*self._answers, *self._readers):
            if not future.done():
                future.set_result(None)

    def take_all(self) -> list[Report]:
        reports = list(self._unread)
        self._unread.clear()
        return reports

    async def take(self, matches: Match, timeout_s: float, what: str) -> Report:
        """The oldest matching report, whether it has arrived or is still to come."""
        for index, report in enumerate(self._unread):
            if matches(report):
                del self._unread[index]
                return report
        return await self._wait(
            self._readers, lambda new: not _is_notice(new) and matches(new), timeout_s, what
        )

    async def take_notice(self, timeout_s: float) -> Report:
        if self._notices:
            return self._notices.popleft()
        return await self._wait(self._readers, _is_notice, timeout_s, "notice")

    async def answer(self, matches: Match, timeout_s: float, what: str) -> Report:
        """The first matching message from now on."""
        return await self._wait(self._answers, matches, timeout_s, what)

    async def answer_behind_reports(self, matches: Match, timeout_s: float, what: str) -> Report:
        """Like `answer`, but waits on while reports keep coming, as they do in a long resend."""
        while True:
            count_before = self._report_count
            try:
                return await self.answer(matches, timeout_s, what)
            except ClientTimeout:
                if self._report_count == count_before:
                    raise

    def _queue_of(self, message: Report) -> deque[Report]:
        return self._notices if _is_notice(message) else self._unread

    async def _wait(
        self, waiters: dict[asyncio.Future[Report | None], Match], matches: Match, timeout_s: float, what: str
    ) -> Report:
        if self.closed_because is not None:
            raise ClientError(self.closed_because)
        future: asyncio.Future[Report | None] = asyncio.get_running_loop().create_future()
        waiters[future] = matches
        try:
            # Unlike a timeout that cancels, this cannot lose a report that arrives at the last moment.
            await asyncio.wait([future], timeout=timeout_s)
        except asyncio.CancelledError:
            if future.done() and (report := future.result()) and report.msg_type not in ADMIN_TYPES:
                self._queue_of(report).appendleft(report)
            raise
        finally:
            waiters.pop(future, None)
        if not future.done():
            raise ClientTimeout(f"no {what} within {timeout_s:g} s")
        if (report := future.result()) is None:
            raise ClientError(self.closed_because)
        return report


def _is_notice(message: Report) -> bool:
    return message.msg_type in NOTICE_TYPES
