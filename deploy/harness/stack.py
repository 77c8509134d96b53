"""One private copy of the Compose stack."""

import json
import os
import re
import secrets
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from deploy.harness.checks import HarnessError, say

DEPLOY = Path(__file__).resolve().parent.parent
COMPOSE_FILE = DEPLOY / "compose.yaml"
CLUSTER_FILE = DEPLOY / "compose.cluster.yaml"
COMMAND_LIMIT_S = 3600  # enough to compile on a slow machine


def run(*command: str, environment: Mapping[str, str] | None = None) -> str:
    try:
        done = subprocess.run(
            command,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=COMMAND_LIMIT_S,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise HarnessError(f"cannot run {command[0]}: {error}") from None
    if done.returncode:
        raise HarnessError(f"`{' '.join(command)}` failed:\n{done.stdout[-4000:]}{done.stderr[-4000:]}")
    return done.stdout.strip()


def compose_command() -> list[str]:
    if subprocess.run(["docker", "compose", "version"], capture_output=True, check=False).returncode == 0:
        return ["docker", "compose"]
    if shutil.which("docker-compose"):
        return ["docker-compose"]
    raise HarnessError("neither `docker compose` nor `docker-compose` is installed")


class Stack:
    """Has its own project name, image tag, secrets and ports, so it can run beside any other."""

    def __init__(self, images: Mapping[str, str], files: Sequence[Path]) -> None:
        self.project = f"curbgate-harness-{secrets.token_hex(4)}"
        variables = set(re.findall(r"\$\{(\w+)", files[0].read_text()))
        self.settings = {
            **images,
            **{name: "0" for name in variables if name.endswith("_PORT")},  # the engine picks a free one
            **{name: secrets.token_hex() for name in variables if name.endswith(("_PASSWORD", "_TOKEN"))},
            "CURBGATE_IMAGE": f"{self.project}:local",
            "CURBGATE_BUILD": os.environ.get("CURBGATE_BUILD") or "compiled",
        }
        self._command = [*compose_command(), "--project-name", self.project]
        self._command += [f"--file={file}" for file in files]

    def compose(self, *arguments: str) -> str:
        return run(*self._command, *arguments, environment=os.environ | self.settings)

    def execute(self, service: str, *command: str) -> str:
        return self.compose("exec", "-T", service, *command)

    def inspect(self, service: str) -> dict[str, Any]:
        labels = (f"project={self.project}", f"service={service}", "oneoff=False")
        filters = [f"--filter=label=com.docker.compose.{label}" for label in labels]
        container = run("docker", "ps", "--all", "--quiet", *filters)
        return dict(json.loads(run("docker", "inspect", container))[0])

    def health(self, service: str) -> str:
        return str(self.inspect(service)["State"]["Health"]["Status"])

    def address(self, service: str, port: int) -> str:
        """Ask again after a restart, which picks another port."""
        published = self.inspect(service)["NetworkSettings"]["Ports"].get(f"{port}/tcp")
        if not published:
            raise HarnessError(f"{service} is not running")
        return f"{published[0]['HostIp']}:{published[0]['HostPort']}"

    def remove(self) -> None:
        self.compose("down", "--volumes", "--remove-orphans", "--timeout", "10")
        if run("docker", "images", "--quiet", image := self.settings["CURBGATE_IMAGE"]):
            run("docker", "rmi", "--no-prune", image)  # its layers are the build cache


def interrupt_on_signals() -> None:
    """So that a stack is removed however the process is asked to end."""
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)


@contextmanager
def private_stack(images: Mapping[str, str], files: Sequence[Path] = (COMPOSE_FILE,)) -> Iterator[Stack]:
    stack = Stack(images, files)
    try:
        yield stack
    except Exception:
        print(stack.compose("logs", "--no-color", "--tail", "25"), file=sys.stderr)
        raise
    finally:
        say(f"Removing {stack.project}")
        stack.remove()
