"""Start each acceptor afresh, in a folder of its own. Each has `process`, `fix_port` and `folder`."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

from bench import loads
from bench.tools import BenchError, program
from tests.process import Gateway

_LINK_TIMEOUT_S = 20
_QUICKFIX_SETTINGS = """[DEFAULT]
ConnectionType=acceptor
BeginString=FIX.4.2
SenderCompID=CURBGATE
StartTime=00:00:00
EndTime=00:00:00
NonStopSession=Y
SocketAcceptPort={port}
SocketNodelay=Y
FileStorePath=store
UseDataDictionary=Y
DataDictionary=dialect.xml
"""


class Curbgate(Gateway):
    """`curbgate serve` from any environment."""

    def __init__(self, folder, command, environment, settings):
        super().__init__(folder, listed=loads.LISTED)
        self._command, self._environment = command, environment
        kept = {key: value for key, value in self.settings.items() if not key.startswith("clients.")}
        self.settings = kept | settings

    def spawn(self):
        self.write_config()
        with (self.folder / "log").open("ab") as log:
            command = [*self._command, "serve", "--config", self.config]
            self.process = subprocess.Popen(command, stdout=log, stderr=log, env=self._environment)

    @property
    def live_orders(self):
        return int(self.metric("curbgate_live_orders"))


class Acceptors:
    def __init__(self, scratch, command, pythonpath=None):
        self.scratch, self._command = scratch, command
        self._environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        if pythonpath:
            self._environment["PYTHONPATH"] = pythonpath

    @contextmanager
    def curbgate(self, clients=1, settings=None):
        settings = loads.client_settings(clients) | (settings or {})
        with self.folder() as folder, Curbgate(folder, self._command, self._environment, settings) as gateway:
            yield gateway

    @contextmanager
    def broker(self, clients=1):
        """A gateway in front of a second one, which is its book."""
        with self.curbgate() as book:
            link = {"address": f"127.0.0.1:{book.fix_port}", "comp_id": "CURBGATE", "sender_comp_id": "C0"}
            with self.curbgate(clients, {f"book.{key}": value for key, value in link.items()}) as gateway:
                deadline = time.monotonic() + _LINK_TIMEOUT_S
                while gateway.request("GET", "/readyz")[0] != 200:
                    if time.monotonic() > deadline:
                        raise BenchError(f"the gateway did not reach its book:\n{gateway.log}")
                    time.sleep(0.02)
                yield gateway

    def quickfix_threaded(self, clients=1):
        return self._quickfix([program("rival"), "threaded"], clients)

    def quickfix_select(self, clients=1):
        return self._quickfix([program("rival"), "select"], clients)

    def quickfix_python(self, clients=1):
        if not find_spec("quickfix"):
            raise BenchError("the benchmark needs quickfix-py: pip install -e '.[dev,bench]'")
        return self._quickfix([sys.executable, "-P", Path(__file__).with_name("rival.py")], clients)

    @contextmanager
    def responder(self, clients=1):
        port = _free_port()
        with self.folder() as folder, _listening([program("responder"), str(port)], folder, port) as acceptor:
            yield acceptor

    @contextmanager
    def folder(self):
        with TemporaryDirectory(dir=self.scratch) as folder:
            yield Path(folder)

    @contextmanager
    def _quickfix(self, command, clients):
        port = _free_port()
        sessions = "".join(f"[SESSION]\nTargetCompID=C{number}\n" for number in range(clients))
        with self.folder() as folder:
            (folder / "dialect.xml").write_bytes(self._dictionary)
            (folder / "settings").write_text(_QUICKFIX_SETTINGS.format(port=port) + sessions)
            with _listening([*command, "settings"], folder, port) as acceptor:
                yield acceptor

    @cached_property
    def _dictionary(self):
        return subprocess.check_output([*self._command, "dictionary", "--fix", "4.2"], env=self._environment)


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def _listening(command, folder, port):
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as process:
        try:
            if not process.stdout.readline():
                raise BenchError(f"{' '.join(map(str, command))} did not start")
            yield SimpleNamespace(process=process, fix_port=port, folder=folder)
        finally:
            process.kill()
