"""Run `curbgate` as a user would."""

import subprocess
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from io import StringIO
from unittest.mock import patch

import pytest

from gateway.cli import main
from tests.process import CURBGATE


def curbgate(*arguments):
    """In this process, which is quicker. Not for a command that starts a gateway and takes over logging."""
    with (
        patch.object(sys, "argv", ["curbgate", *map(str, arguments)]),
        redirect_stdout(StringIO()) as out,
        redirect_stderr(StringIO()) as err,
        pytest.raises(SystemExit) as stopped,
    ):
        main()
    return subprocess.CompletedProcess(arguments, stopped.value.code or 0, out.getvalue(), err.getvalue())


def curbgate_process(*arguments):
    return subprocess.run([CURBGATE, *map(str, arguments)], capture_output=True, text=True, timeout=60)


def error_line(result, status=1):
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (status, "", 1), result.stderr
    assert result.stderr.startswith("curbgate: ")
    return result.stderr


@contextmanager
def demo(*arguments, env=None):
    """Yields the commands that a demo on free ports suggests, and sees that it stops cleanly."""
    command = [CURBGATE, "demo", "--fix-port=0", "--http-port=0", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as process:
        try:
            for line in process.stdout:
                if line.startswith("In another terminal"):
                    break
            assert process.stdout.readline() == "\n", "the demo did not start"
            yield list(iter(lambda: process.stdout.readline().strip(), ""))
        finally:
            process.terminate()
    assert process.returncode == 0
