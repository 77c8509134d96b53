import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    result = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_the_tour_runs_from_a_wheel_installed_elsewhere(tmp_path):
    # Built from a copy, so that no stale build folder gets in and none is left behind.
    source, home = tmp_path / "source", tmp_path / "home"
    for package in ("gateway", "sessions"):
        shutil.copytree(
            CHECKOUT / package, source / package, ignore=shutil.ignore_patterns("__pycache__", "*.so")
        )
    for file in CHECKOUT.iterdir():
        if file.is_file():
            shutil.copy(file, source)
    run(
        sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source, cwd=tmp_path
    )
    (wheel,) = tmp_path.glob("*.whl")

    venv.create(home, symlinks=True)
    python = home / "bin/python"
    pip = [sys.executable, "-m", "pip", "--python", python]
    run(*pip, "install", "--no-index", "--no-deps", "--no-compile", wheel, cwd=tmp_path)
    # Borrows this environment's dependencies. Its .pth files, which lead to the checkout, are not read.
    (site_packages,) = home.glob("lib/*/site-packages")
    (site_packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    origins = run(python, "-c", "import gateway, sessions; print(gateway, sessions)", cwd=tmp_path)
    assert origins.count(str(site_packages)) == 2
    assert "15 of 15 steps went as expected" in run(home / "bin/curbgate", "tour", cwd=tmp_path)
