"""Stands between the journal and its real files for the length of a commit."""

import errno
import os

from gateway.journal.framing import MARKER
from gateway.journal.segment import MAGIC
from tests.simulation.faults import Crash

_write, _replace = os.write, os.replace


class Disk:
    """`with Disk(...) as disk:` injects `fault` if the commit gives it the chance."""

    def __init__(self, random, faults, fault):
        self.recorded = False  # a whole record reached the file
        self.full = False
        self.snapshot_interrupted = False
        self._random, self._faults, self._fault = random, faults, fault

    def __enter__(self):
        os.write, os.replace = self._write, self._replace
        return self

    def __exit__(self, *_):
        os.write, os.replace = _write, _replace

    def _write(self, descriptor, data):
        is_record = data.startswith(MARKER)
        if is_record or data.startswith(MAGIC):
            self._interrupt(descriptor, data, is_record)
        self.recorded |= is_record
        if len(data) > 1 and self._faults.strikes("short write"):
            data = data[: self._random.randrange(1, len(data))]
        return _write(descriptor, data)

    def _interrupt(self, descriptor, data, is_record):
        if self._fault == "crash before write":
            raise Crash(self._fault)
        if self._fault not in ("failed write", "torn write" if is_record else "torn segment header"):
            return
        # Cuts in the frame's header and at its last byte would be rare if all were equally likely.
        size = len(data)
        _write(
            descriptor, data[: self._random.choice((self._random.randrange(size),) * 2 + self._edges(size))]
        )
        if self._fault != "failed write":
            raise Crash(self._fault)
        self.full = True
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def _edges(self, size):
        return self._random.randrange(min(size, 32)), size - 1

    def _replace(self, source, target):
        if self._fault == "crash in snapshot" and self.recorded:
            self.snapshot_interrupted = True
            raise Crash(self._fault)
        _replace(source, target)
