"""QuickFIX and its stock dictionaries. Asking for either skips the test where quickfix-py is absent."""

import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.checkout import ROOT

NO_WHEEL = "quickfix-py has no wheel for this Python and machine"


def _has_wheel():
    tools = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]["dev"]
    (wanted,) = [each for each in map(Requirement, tools) if each.name == "quickfix-py"]
    return wanted.marker.evaluate()


def import_quickfix():
    return pytest.importorskip(
        "quickfix", reason="quickfix-py is not installed" if _has_wheel() else NO_WHEEL
    )


def stock_dictionary(version):
    """The path of QuickFIX's own file."""
    import_quickfix()
    return Path(sys.prefix, "share", "quickfix", f"FIX{version.replace('.', '')}.xml")
