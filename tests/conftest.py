from pathlib import Path

import pytest

import gateway.core.wiring
import sessions.codec.parser
from gateway.ops.build import is_compiled
from tests.orders.rig import Rig


def pytest_addoption(parser):
    parser.addoption("--compiled", action="store_true", help="fail unless a compiled install is under test")


def pytest_configure(config):
    if not config.getoption("--compiled"):
        return
    for module in (gateway.core.wiring, sessions.codec.parser):
        file = Path(module.__file__)
        if file.suffix != ".so" or "site-packages" not in file.parts:
            raise pytest.UsageError(f"{module.__name__} is not from a compiled install: {file}")


def pytest_report_header():
    return f"order path: {'compiled' if is_compiled() else 'plain Python'}, {gateway.core.wiring.__file__}"


def pytest_collection_modifyitems(items):
    for item in items:
        if is_compiled() and item.get_closest_marker("plain_only"):
            item.add_marker(pytest.mark.skip(reason="compiled code cannot be patched"))


@pytest.fixture
def make_rig(tmp_path):
    rigs = []

    def make(settings=None, **options):
        rigs.append(Rig(tmp_path / f"rig{len(rigs)}", settings, **options))
        return rigs[-1]

    yield make
    for rig in rigs:
        rig.close()


@pytest.fixture
def rig(make_rig):
    return make_rig()
