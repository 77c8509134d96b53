"""Run the real `curbgate serve` on loopback."""

import json
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path

from tests.market.markets import series

CURBGATE = str(Path(sys.executable).with_name("curbgate"))
PASSWORD = "secret"
TOKEN = "token-for-tests"
LISTED = (
    "SPXW221118C4000",
    "SPXW221118C4010",
    "SPXW221118P4000",
    "XYZ221118C50",
    "XYZ221118C55",
    "XYZ221118P50",
)
_OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def default_settings(start):
    """Dotted configuration keys for three firms, A, B and C, on a frozen clock."""
    settings = {
        "fix.listen": "127.0.0.1:0",
        "http.listen": "127.0.0.1:0",
        "http.token": TOKEN,
        "clock.start": start,
        "clock.speed": 0,
    }
    for name in "ABC":
        settings[f"clients.{name}.password"] = PASSWORD
        settings[f"clients.{name}.efids"] = [name * 4]
        settings[f"clients.{name}.cancel_on_disconnect"] = "none"
        # Drills and benchmarks send as fast, and rest as many orders, as they can.
        settings[f"clients.{name}.rate_limit"] = settings[f"clients.{name}.max_open_orders"] = 0
    return settings


class Gateway:
    """`with Gateway(tmp_path, {"clients.A.fix_version": "4.4"}) as gateway:`; a None value drops a key."""

    def __init__(self, folder, settings=None, *, start="2022-10-12T10:00", listed=LISTED):
        self.folder = Path(folder)
        self.folder.mkdir(exist_ok=True)
        self.config = self.folder / "gateway.toml"
        self.data_dir = self.folder / "var"
        self.settings = default_settings(start) | {"series.files": ["series.txt"]} | (settings or {})
        self.process = self.fix_port = self.http_port = None
        (self.folder / "series.txt").write_text("".join(f"{series(name).osi}\n" for name in listed))
        self.write_config()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def write_config(self):
        lines = [
            f"{key} = {json.dumps(value)}\n" for key, value in self.settings.items() if value is not None
        ]
        self.config.write_text("".join(lines))

    def spawn(self, **popen):
        """Start without waiting."""
        self.write_config()
        with (self.folder / "log").open("ab") as log:
            command = [CURBGATE, "serve", "--config", self.config]
            self.process = subprocess.Popen(command, stdout=log, stderr=log, **popen)

    def start(self, **popen):
        """Start, or restart on the same ports, and wait until it listens."""
        starts = len(self.events("listening"))
        self.spawn(**popen)
        deadline = time.monotonic() + 60
        while len(events := self.events("listening")) == starts:
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.kill()
                raise AssertionError(f"the gateway did not start:\n{self.log}")
            time.sleep(0.02)
        self.settings |= {"fix.listen": events[-1]["fix"], "http.listen": events[-1]["http"]}
        self.fix_port, self.http_port = (int(events[-1][key].rpartition(":")[2]) for key in ("fix", "http"))

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def stop(self):
        """SIGTERM; returns the exit status."""
        self.process.terminate()
        return self.process.wait(30)

    @property
    def resident_mib(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmRSS:")[2].split()[0]) / 1024

    @property
    def build(self):
        """As the running process tells it."""
        return "compiled" if self.metric("curbgate_build_info", compiled="true") else "plain Python"

    @property
    def log(self):
        path = self.folder / "log"
        return path.read_text() if path.exists() else ""

    def events(self, name):
        """The JSON log lines of that event."""
        lines = [json.loads(line) for line in self.log.split("\n")[:-1] if line.startswith("{")]
        return [line for line in lines if line["event"] == name]

    def request(self, method, path, body=None, headers=None):
        """Returns the status and the text. A body of bytes goes as it is, any other as JSON."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        headers = {"Authorization": f"Bearer {TOKEN}"} if headers is None else headers
        url = f"http://127.0.0.1:{self.http_port}{path}"
        try:
            with _OPENER.open(urllib.request.Request(url, data, headers, method=method), timeout=30) as reply:
                return reply.status, reply.read().decode()
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()

    def api(self, method, path, body=None):
        status, text = self.request(method, path, body)
        assert status == 200, text
        return json.loads(text)

    def move_clock(self, moment):
        return self.api("POST", "/api/clock", {"time": moment})

    def metric(self, name, **labels):
        """The sum of the matching samples; write `class_` for the label `class`."""
        wanted = [f'{key.rstrip("_")}="{value}"' for key, value in labels.items()]
        lines = self.request("GET", "/metrics")[1].splitlines()
        named = [line for line in lines if line.startswith((f"{name} ", f"{name}{{"))]
        return sum(float(line.split()[-1]) for line in named if all(label in line for label in wanted))
