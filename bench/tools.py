"""Build the C++ programs, and run the load generator."""

import hashlib
import json
import os
import shutil
import subprocess
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from bench import loads
from bench.machine import cpu_seconds

BUILD = Path(__file__).parents[1] / "build" / "bench"
NATIVE = Path(__file__).with_name("native")
# QuickFIX 1.15 declares what it throws, which C++17 forbids.
_FLAGS = {"rival": ["-std=c++14", "-Wno-deprecated", "-pthread", "-lquickfix"]}
_RUN_NUMBERS = count()


class BenchError(Exception):
    """The run is void, for the reason given."""


def program(name):
    """The path of native/NAME.cpp, compiled if it or a header has changed."""
    source, flags = NATIVE / f"{name}.cpp", ["-O2", *_FLAGS.get(name, ["-std=c++20", "-Wall"])]
    texts = [*flags, *(path.read_text() for path in (source, *sorted(NATIVE.glob("*.hpp"))))]
    binary = BUILD / f"{name}-{hashlib.sha256(''.join(texts).encode()).hexdigest()[:12]}"
    if binary.exists():
        return binary
    if not shutil.which("g++"):
        raise BenchError("the benchmark needs g++. On Debian or Ubuntu: apt install g++ libquickfix-dev")
    BUILD.mkdir(parents=True, exist_ok=True)
    draft = binary.with_suffix(f".{os.getpid()}")
    result = subprocess.run(["g++", source, "-o", draft, *flags], capture_output=True, text=True)
    if result.returncode and "quickfix/Application.h: " in result.stderr:
        raise BenchError("the benchmark needs QuickFIX. On Debian or Ubuntu: apt install libquickfix-dev")
    if result.returncode:
        raise BenchError(f"cannot compile {source.name}:\n{result.stderr}")
    return draft.replace(binary)


class Generation:
    """A generator that has warmed up and is measuring."""

    def __init__(self, process, acceptor):
        self.process, self._acceptor = process, acceptor
        process.stdout.readline()
        self._cpu_s = cpu_seconds(acceptor.process.pid)

    def finish(self):
        """The generator's figures, and `cpu_us`: the acceptor's CPU time for each order."""
        output, complaint = self.process.stdout.read(), self.process.stderr.read()
        if self.process.wait():
            raise BenchError(complaint.strip() or f"the generator ended with {self.process.returncode}")
        figures = json.loads(output)
        cpu_s = cpu_seconds(self._acceptor.process.pid) - self._cpu_s
        return figures | {"cpu_us": cpu_s / figures["orders"] * 1e6}

    def stop(self):
        self.process.terminate()
        return self.finish()


@contextmanager
def generating(acceptor, steps, seconds, warm_up_s=0, **options):
    """`options` are those of native/generator.cpp."""
    run = next(_RUN_NUMBERS)
    script = acceptor.folder / f"script-{run}"
    script.write_text(loads.script(steps))
    options |= {"port": acceptor.fix_port, "run": run}
    options |= {"measure_ms": seconds * 1000, "warm_up_ms": warm_up_s * 1000}
    command = [program("generator"), script, *(f"{name}={round(value)}" for name, value in options.items())]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield Generation(process, acceptor)
        finally:
            process.kill()


def generate(acceptor, steps, seconds, warm_up_s=0, **options):
    with generating(acceptor, steps, seconds, warm_up_s, **options) as generation:
        return generation.finish()
