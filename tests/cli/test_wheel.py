import os
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from gateway.ops.build import PLAIN_NOTICE, is_compiled
from tests import process
from tests.checkout import ROOT

BUILD_WHEEL = (sys.executable, "-m", "build", "--wheel", "--no-isolation", "--skip-dependency-check")
NO_COMPILER = "no-such-compiler"


def attempt(*command, cwd, **variables):
    inherited = {name: os.environ[name] for name in os.environ.keys() - {"PYTHONPATH", "CURBGATE_BUILD"}}
    return subprocess.run(command, cwd=cwd, env=inherited | variables, capture_output=True, text=True)


def run(*command, cwd, **variables):
    result = attempt(*command, cwd=cwd, **variables)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture
def source(tmp_path):
    """A copy, so that no stale build folder gets in and none is left behind."""
    source = tmp_path / "source"
    for package in ("gateway", "sessions"):
        shutil.copytree(
            ROOT / package, source / package, ignore=shutil.ignore_patterns("__pycache__", "*.so")
        )
    for file in ROOT.iterdir():
        if file.is_file():
            shutil.copy(file, source)
    return source


@pytest.mark.parametrize(
    ("choice", "complaint"), [("compiled", "needs a C compiler"), ("fast", "auto, plain or compiled")]
)
def test_a_build_that_cannot_be_as_asked_fails(source, choice, complaint):
    result = attempt(*BUILD_WHEEL, cwd=source, CC=NO_COMPILER, CURBGATE_BUILD=choice)
    assert result.returncode != 0
    assert complaint in result.stdout + result.stderr


def test_only_a_plain_gateway_says_that_it_is_plain(tmp_path):
    with process.Gateway(tmp_path) as gateway:
        assert len(gateway.events(PLAIN_NOTICE)) == (0 if is_compiled() else 1)


def test_a_wheel_built_without_a_compiler_runs_elsewhere_and_says_so(source, tmp_path, monkeypatch):
    run(*BUILD_WHEEL, cwd=source, CC=NO_COMPILER)
    (wheel,) = source.glob("dist/*-py3-none-any.whl")

    home = tmp_path / "home"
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

    monkeypatch.setattr(process, "CURBGATE", home / "bin/curbgate")
    with process.Gateway(tmp_path / "served") as gateway:
        assert gateway.events(PLAIN_NOTICE)
