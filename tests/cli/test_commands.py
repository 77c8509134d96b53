import socket
import subprocess
import sys
import tomllib

import pytest

from gateway.ops.build import is_compiled
from sessions import Dictionary
from tests.checkout import ROOT
from tests.cli.commands import curbgate, curbgate_process, error_line
from tests.process import PASSWORD, TOKEN, Gateway

CALL = "SPXW221118C4000"


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    with Gateway(tmp_path_factory.mktemp("gateway"), {"clients.C.fix_version": "4.4"}) as gateway:
        yield gateway


@pytest.fixture
def unused_address():
    """Bound, so that nothing else can have it, but not listening."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{holder.getsockname()[1]}"


def send(gateway, *arguments):
    logon = ["--address", f"127.0.0.1:{gateway.fix_port}", "--client", "A", "--password", PASSWORD]
    return curbgate("send", *logon, *arguments)


def fields(result):
    return [line.split()[:3] for line in result.stdout.splitlines()]


def test_a_spreads_sizes_become_a_quantity_and_ratios(gateway):
    legs = ["sell", 10, CALL, "buy", 20, "SPXW221118C4010"]
    result = send(gateway, *legs, "--price", "-1.50", "--client", "C", "--fix", "4.4", "--wait", "0.05")
    assert result.returncode == 0, result
    assert ["38", "OrderQty", "10"] in fields(result)
    assert ["44", "Price", "-1.50"] in fields(result)
    assert [field[2] for field in fields(result) if field[0] == "623"] == ["1", "2"]


def test_text_from_the_wire_stays_text(gateway):
    result = send(gateway, "buy", 1, CALL, "--price", 1, "--id", "[/b]:cat:", "--tag", "1=\x1b[2J\nx")
    assert ["11", "ClOrdID", "[/b]:cat:"] in fields(result)
    assert ["1", "Account", r"\x1b[2J\nx"] in fields(result)


def test_a_wrong_password(gateway):
    assert "A cannot log on" in error_line(send(gateway, "buy", 1, CALL, "--password", "guess"))


@pytest.mark.parametrize("command", [("send", "buy", 1, CALL), ("clock", "curb")])
def test_nothing_listening(unused_address, command):
    line = error_line(curbgate(*command, "--address", unused_address))
    assert f"cannot connect to {unused_address}: Connection refused" in line


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("buy", 1), "a side, a size and a series"),
        (("hold", 1, CALL), "'hold' is not a side"),
        (("buy", "1.5", CALL), "'1.5' is not a size"),
        (("buy", 1, "SPX"), "'SPX' is not a series"),
        (("buy", 1, CALL, "--price", "1e2"), "'1e2' is not a decimal"),
        (("buy", 1, CALL, "--tag", "x"), "TAG=VALUE"),
        (("buy", 1, CALL, "--prize", "1"), "--prize"),
    ],
)
def test_a_mistake_is_named_before_connecting(unused_address, arguments, cause):
    assert cause in error_line(curbgate("send", "--address", unused_address, *arguments), 2)


def test_the_clock_is_read_and_does_not_go_back(gateway):
    options = ["--address", f"127.0.0.1:{gateway.http_port}", "--token", TOKEN]
    assert "session rth" in curbgate("clock", *options).stdout
    assert "only forward" in error_line(curbgate("clock", "09:00", *options))


def test_a_missing_configuration_and_a_busy_port(tmp_path, gateway):
    assert "absent.toml: No such file" in error_line(curbgate("serve", "--config", tmp_path / "absent.toml"))
    busy = curbgate_process("demo", "--fix-port", gateway.fix_port, "--http-port", 0)
    assert "Address already in use" in error_line(busy)


def test_the_printed_dictionary_loads():
    assert Dictionary.parse(curbgate("dictionary", "--fix", "4.4").stdout).begin_string == "FIX.4.4"


def test_the_version_is_the_projects_and_names_the_build():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    build = "compiled" if is_compiled() else "plain Python"
    result = curbgate_process("--version")
    assert (result.returncode, result.stdout, result.stderr) == (0, f"curbgate {version} ({build})\n", "")


def test_start_up_imports_nothing_slow():
    code = "import sys, gateway.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split()
    assert "typer" in loaded
    assert not {"aiohttp", "holidays", "uvloop", "structlog", "sessions", "asyncio"} & set(loaded)


def test_the_tour_fails_on_an_unexpected_answer():
    code = """
from gateway.cli import main
from gateway.cli.demo import tour_steps
tour_steps.STEPS = [tour_steps.STEPS[0]._replace(firm1=("refused",))]
main()
"""
    result = subprocess.run([sys.executable, "-c", code, "tour"], capture_output=True, text=True)
    assert result.returncode == 1
    assert "UNEXPECTED: FIRM1 was due refused" in result.stdout
