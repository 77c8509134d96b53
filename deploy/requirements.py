"""Print pyproject.toml's requirements, so that an image can install them before it copies the source.

`build` gives what builds the wheel. `run [EXTRAS]` gives what runs it, with extras between commas.
"""

import sys
import tomllib
from pathlib import Path


def requirements(stage: str, extras: str = "") -> list[str]:
    settings = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))
    if stage == "build":
        return list(settings["build-system"]["requires"])
    needed = list(settings["project"]["dependencies"])
    optional = settings["project"]["optional-dependencies"]
    for extra in extras.replace(",", " ").split():
        if extra not in optional:
            sys.exit(f"EXTRAS names {extra!r}, and the extras are: {', '.join(optional)}")
        needed += optional[extra]
    return needed


if __name__ == "__main__":
    print(*requirements(*sys.argv[1:]), sep="\n")
