import time

from tests.drills.wire import Wire, logon


def logged_on(gateway, name, next_out=1):
    wire = Wire(gateway.fix_port, name, next_out)
    assert wire.ask("A", logon())[35] == "A"
    return wire


def eventually(condition, timeout_s=30):
    deadline = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


def last_segment(gateway):
    return max(gateway.data_dir.glob("*.segment"))
