from pathlib import Path

import pytest

import gateway.core.wiring
import sessions.codec.parser
from gateway.ops.build import is_compiled
from tests.interop.installed import NO_WHEEL
from tests.orders.rig import Rig

CANNOT_PATCH = "compiled code cannot be patched"


def pytest_addoption(parser):
    parser.addoption("--compiled", action="store_true", help="fail unless a compiled install is under test")
    parser.addoption("--no-skips", action="store_true", help="fail a test that lacks a tool it could have")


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
            item.add_marker(pytest.mark.skip(reason=CANNOT_PATCH))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _refuse_skip((yield), collector.config)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _refuse_skip((yield), item.config)


def _refuse_skip(report, config):
    if report.skipped and config.getoption("--no-skips") and not hasattr(report, "wasxfail"):
        reason = report.longrepr[2].removeprefix("Skipped: ")
        if reason not in (CANNOT_PATCH, NO_WHEEL):  # nothing can be installed to mend these
            report.outcome, report.longrepr = "failed", f"--no-skips: {reason}"
    return report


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
