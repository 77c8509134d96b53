"""The base images: the official ones, or stand-ins where those cannot be had."""

import argparse
import os
import re
import subprocess
from pathlib import Path

from deploy.harness.checks import HarnessError, say
from deploy.harness.stack import COMPOSE_FILE, DEPLOY, run

STANDINS = {f"{name.upper()}_IMAGE": name for name in ("python", "prometheus", "nats", "haproxy")}


def add_images_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--images",
        choices=("auto", "official", "standins"),
        default="auto",
        help="the base images; auto takes a stand-in only for one that cannot be pulled",
    )


def base_images(source: str = "auto", file: Path = COMPOSE_FILE) -> dict[str, str]:
    """The value for each image variable of the Compose file. One set in the environment is taken as it is."""
    defaults = dict(re.findall(r"\$\{(\w+):-([^}]+)\}", file.read_text()))
    return {
        variable: os.environ.get(variable) or _choose(variable, defaults[variable], source)
        for variable in STANDINS
        if variable in defaults
    }


def _choose(variable: str, image: str, source: str) -> str:
    if source != "standins":
        if _succeeds("docker", "image", "inspect", image) or _succeeds("docker", "pull", image):
            return image
        if source == "official":
            raise HarnessError(f"cannot pull {image}")
    say(f"Using a stand-in for {image}; the first takes minutes to make")
    return run(str(DEPLOY / "standins/build"), STANDINS[variable])


def _succeeds(*command: str) -> bool:
    return subprocess.run(command, capture_output=True, check=False).returncode == 0
