"""Runs compaction for the writer: one job at a time, in a child process or inline."""

# Not compiled: no order runs through it.

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Final

from gateway.journal.compaction import compact
from gateway.journal.errors import JournalError, failed

NICENESS: Final = 10
_CHILD_PROGRAM: Final = "from gateway.journal.compaction import main; main()"


class Compactor:
    def __init__(
        self, data_dir: Path, retention_days: int, inline: bool, sync: bool, on_error: Callable[[str], None]
    ) -> None:
        self._data_dir = data_dir
        self._retention_days = retention_days
        self._inline = inline
        self._sync = sync
        self._on_error = on_error
        self._child: subprocess.Popen[bytes] | None = None
        self._requested = 0
        self.busy = False

    def request(self, open_segment: int) -> None:
        """Ask for a snapshot of all before this segment. It supersedes a request that has not started."""
        self._requested = open_segment
        self.busy = True

    def poll(self) -> bool:
        """Reap and start jobs without waiting for a child. True if one ended, so files may have gone."""
        ended = self._reap()
        if self._child is None and self._requested:
            open_segment, self._requested = self._requested, 0
            try:
                if self._inline:
                    ended = True
                    compact(self._data_dir, open_segment, self._retention_days, sync=self._sync)
                else:
                    self._child = self._spawn(open_segment)
            except JournalError as error:
                self._on_error(str(error))
        self.busy = self._child is not None
        return ended

    def wait(self) -> None:
        if self._child is not None:
            self._child.wait()

    def stop(self) -> None:
        """Abandon any job. The next start-up asks for it again."""
        self._reap()
        if self._child is not None:
            with self._child:
                self._child.kill()
        self._child, self._requested, self.busy = None, 0, False

    def _reap(self) -> bool:
        child = self._child
        if child is None or child.poll() is None:
            return False
        self._child = None
        complaint = child.communicate()[1].decode(errors="replace").strip().rpartition("\n")[2]
        if child.returncode != 0:
            self._on_error(complaint or f"the snapshot process ended with status {child.returncode}")
        return True

    def _spawn(self, open_segment: int) -> "subprocess.Popen[bytes]":
        arguments = [str(self._data_dir), str(open_segment), str(self._retention_days)]
        import_path = os.pathsep.join([*filter(None, sys.path), str(Path(__file__).parents[2])])
        try:
            child = subprocess.Popen(
                [sys.executable, "-P", "-c", _CHILD_PROGRAM, *arguments],
                stdin=subprocess.PIPE,  # how the child notices that this process died
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                env={**os.environ, "PYTHONPATH": import_path},
                process_group=0,  # out of reach of the terminal's Ctrl-C
            )
        except OSError as error:
            raise failed("start the snapshot process", error) from None
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, child.pid, os.getpriority(os.PRIO_PROCESS, 0) + NICENESS)
        return child
