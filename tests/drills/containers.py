"""A private copy of deploy/compose.cluster.yaml, and the ways to harm and heal it."""

import json
from contextlib import contextmanager
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from tempfile import TemporaryDirectory

from deploy.harness.checks import say
from deploy.harness.stack import CLUSTER_FILE, DEPLOY, private_stack, run
from tests.process import PASSWORD

GATEWAYS = ("gateway1", "gateway2")
SERVERS = ("nats1", "nats2", "nats3")
FIX, HTTP, MONITOR = 9878, 9879, 8222
_STREAM = "curbgate"


class Cluster:
    def __init__(self, stack):
        self._stack = stack
        self._ids = {service: stack.inspect(service)["Id"] for service in (*GATEWAYS, *SERVERS)}
        self._ports = {}

    def port(self, service, inside):
        if (service, inside) not in self._ports:
            self._ports[service, inside] = int(self._stack.address(service, inside).rpartition(":")[2])
        return self._ports[service, inside]

    def docker(self, verb, service):
        run("docker", verb, self._ids[service])
        self._forget_ports(service)

    def disconnect(self, service, networks):
        for network in networks:
            run("docker", "network", "disconnect", f"{self._stack.project}_{network}", self._ids[service])

    def connect(self, service, networks):
        for network in networks:
            name = f"{self._stack.project}_{network}"
            run("docker", "network", "connect", "--alias", service, name, self._ids[service])
        self._forget_ports(service)

    def leader(self):
        """None unless the other gateway is a standby that could take over."""
        by_answer = {self._get(gateway, HTTP, "/readyz").strip(): gateway for gateway in GATEWAYS}
        return by_answer.get("ready") if "not ready: standby" in by_answer else None

    def stream_leader(self):
        """None unless both other replicas have caught up with it."""
        for server in SERVERS:
            report = json.loads(self._get(server, MONITOR, "/jsz?streams=true") or "{}")
            for account in report.get("account_details", ()):
                for stream in account.get("stream_detail", ()):
                    group = stream.get("cluster", {})
                    if stream["name"] == _STREAM and group.get("leader") == server:
                        level = [replica for replica in group["replicas"] if replica["current"]]
                        return server if len(level) == len(SERVERS) - 1 else None
        return None

    def is_sound(self, server):
        return '"ok"' in self._get(server, MONITOR, "/healthz")

    def _forget_ports(self, service):
        self._ports = {key: port for key, port in self._ports.items() if key[0] != service}

    def _get(self, service, inside, path):
        connection = HTTPConnection("127.0.0.1", self.port(service, inside), timeout=2)
        try:
            connection.request("GET", path)
            return connection.getresponse().read().decode()
        except (OSError, HTTPException):
            return ""
        finally:
            connection.close()


@contextmanager
def private_cluster(images, firms):
    with TemporaryDirectory() as folder:
        additions = _write_additions(Path(folder), firms)
        with private_stack(images, (CLUSTER_FILE, additions)) as stack:
            say(f"Building the {stack.settings['CURBGATE_BUILD']} image")
            stack.compose("build", "--force-rm", GATEWAYS[0])
            say(f"Starting {stack.project}")
            stack.compose("up", "--detach", "--no-build")
            yield Cluster(stack)


def _write_additions(folder, firms):
    """The drill's firms, and a port on loopback for each node."""
    clients = "".join(
        f'\n[clients.{name}]\npassword = "{PASSWORD}"\nefids = ["{name * 4}"]\n'
        'cancel_on_disconnect = "none"\nrate_limit = 0\n'
        for name in firms
    )
    config = folder / "cluster.toml"
    config.write_text((DEPLOY / "config/cluster.toml").read_text() + clients)
    config.chmod(0o644)
    gateway = {
        "ports": [f"127.0.0.1:0:{FIX}", f"127.0.0.1:0:{HTTP}"],
        "volumes": [f"{config}:/etc/curbgate/cluster.toml:ro"],
    }
    # An internal network publishes nothing, and on `front` a server would be in reach of a cut-off gateway.
    server = {"ports": [f"127.0.0.1:0:{MONITOR}"], "networks": ["journal", "monitor"]}
    services = dict.fromkeys(GATEWAYS, gateway) | dict.fromkeys(SERVERS, server)
    additions = folder / "additions.json"
    additions.write_text(json.dumps({"services": services, "networks": {"monitor": {}}}))
    return additions
