"""Run `curbgate` as a user would."""

import subprocess
from contextlib import contextmanager

from tests.process import CURBGATE


def curbgate(*arguments):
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
