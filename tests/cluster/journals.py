"""The replicated journal's real parts, driven a step at a time and without a gateway."""

import asyncio
from contextlib import contextmanager

from gateway.cluster.archive import Archiver
from gateway.cluster.follower import Candidate
from gateway.cluster.mirror import Mirror
from gateway.cluster.stream import Stream


class Member:
    """A follower until `lead`, and then used like a FileJournal. Its loop runs only within its calls."""

    def __init__(self, config, data_dir, **options):
        options.pop("sync", None)
        self._runner = asyncio.Runner()
        self.run = self._runner.run
        self.stream, self._archive_stream = Stream(config), Stream(config)
        self.mirror = Mirror(data_dir, **{"inline_snapshots": True, **options})
        self.mirror.load()
        self.candidate = Candidate(self.stream, self.mirror)
        self.writer = self.failure = None
        self._done = asyncio.Event()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.writer is not None:
            self.run(self.writer.stop())
        self.mirror.close()
        self.run(self.stream.connection.close())
        self.run(self._archive_stream.connection.close())
        self._runner.close()

    def follow(self):
        self.run(self.candidate.follower.catch_up())
        return self

    def lead(self):
        self.run(self._lead())
        self._archiver = Archiver(self._archive_stream, self.mirror, self.writer)
        return self

    def append(self, *batch):
        self.mirror.journal.append(*batch)
        self.run(self._settle())

    def sent(self, *which):
        return self.mirror.journal.sent(*which)

    async def _lead(self):
        self.writer = await asyncio.wait_for(self.candidate.win(), 30)
        self.writer.start(self._fail)

    async def _settle(self):
        self._done.clear()
        self.writer.when_replicated(self._done.set)
        await self._done.wait()
        if self.failure is not None:
            raise self.failure
        await self._archiver.check()

    def _fail(self, error):
        self.failure = error
        self._done.set()


class StreamBackEnd:
    def __init__(self, config, folders):
        self._config, self._folders = config, folders

    def opened(self, data_dir, **options):
        return leading(self._config, data_dir, **options)

    def recovered(self, _, **options):
        with Member(self._config, self._folders.mktemp("new"), **options) as member:
            return member.follow().mirror.take_state()


@contextmanager
def leading(config, data_dir, **options):
    with Member(config, data_dir, **options) as member:
        yield member.lead()
