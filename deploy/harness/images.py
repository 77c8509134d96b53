"""The base images: the official ones, or stand-ins where those cannot be had."""

import os
import re
import subprocess

from deploy.harness.checks import HarnessError, say
from deploy.harness.stack import COMPOSE_FILE, DEPLOY, run

STANDINS = {"PYTHON_IMAGE": "python", "PROMETHEUS_IMAGE": "prometheus"}


def base_images(source: str = "auto") -> dict[str, str]:
    """The value for each image variable of the Compose file. One set in the environment is taken as it is."""
    return {variable: os.environ.get(variable) or _choose(variable, source) for variable in STANDINS}


def official_image(variable: str) -> str:
    (name,) = re.findall(rf"\$\{{{variable}:-([^}}]+)\}}", COMPOSE_FILE.read_text())
    return str(name)


def _choose(variable: str, source: str) -> str:
    image = official_image(variable)
    if source != "standins":
        if _succeeds("docker", "image", "inspect", image) or _succeeds("docker", "pull", image):
            return image
        if source == "official":
            raise HarnessError(f"cannot pull {image}")
    say(f"Using a stand-in for {image}; the first takes minutes to make")
    return run(str(DEPLOY / "standins/build"), STANDINS[variable])


def _succeeds(*command: str) -> bool:
    return subprocess.run(command, capture_output=True, check=False).returncode == 0
