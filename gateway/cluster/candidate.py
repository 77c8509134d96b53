"""Stand by until the lease is free, then claim it."""

import asyncio
import secrets
from time import monotonic
from typing import Final

import structlog

from gateway.cluster.errors import Deposed, OutOfStep, Unavailable
from gateway.cluster.follower import POLL_S, Follower
from gateway.cluster.mirror import Mirror
from gateway.cluster.stream import CLAIM, Stream, StreamEntry
from gateway.cluster.writer import Writer

# Nothing renews the lease while the core is built, so a claim asks for that time as well.
BUILD_S_PER_ROW: Final = 0.0001

log = structlog.get_logger()


def writer_name() -> str:
    return secrets.token_hex(8)


class Candidate:
    def __init__(self, stream: Stream, mirror: Mirror) -> None:
        self.unready = "it has not read the stream yet"  # empty while it could take over
        self.follower = Follower(stream, mirror)
        self._stream = stream
        self._mirror = mirror
        self._name = writer_name()
        self._has_warned = False

    async def win(self) -> Writer:
        """The mirror then holds every record, and no earlier writer can add one."""
        while (writer := await self.try_to_win()) is None:  # noqa: ASYNC110
            await asyncio.sleep(POLL_S)
        return writer

    async def try_to_win(self) -> Writer | None:
        follower = self.follower
        try:
            await follower.catch_up()
            if self.unready:
                log.info("following", stream=self._stream.name, next_record=self._mirror.head.number)
            self.unready, self._has_warned = "", False
            is_own = follower.last is not None and follower.last.writer == self._name  # its answer was lost
            if is_own or follower.is_lease_over:
                return await self._claim()
        except Deposed:
            pass  # the leader spoke in time, or another standby was quicker
        except Unavailable as error:
            follower.doubt_silence()
            self.unready = str(error) if isinstance(error, OutOfStep) else f"no quorum: {error}"
            if not self._has_warned:
                self._has_warned = True
                log.warning("cannot follow the stream", cause=str(error))
        return None

    async def _claim(self) -> Writer:
        mirror, claimed_at = self._mirror, monotonic()
        lease_s = self._stream.config.lease_s + mirror.row_count * BUILD_S_PER_ROW
        claim = StreamEntry(self.follower.seq + 1, CLAIM, self._name, mirror.head, round(lease_s * 1000))
        await self._stream.publish(claim)
        return Writer(self._stream, mirror.journal, claim, claimed_at)
