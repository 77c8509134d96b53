"""Wait on another process."""

import time

_PATIENCE_S = 40


def wait_until(condition, what, pause_s=0.02):
    deadline = time.monotonic() + _PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited {_PATIENCE_S} s for {what}"
        time.sleep(pause_s)
    return found


def await_link(gateway, up=True):
    wait_until(
        lambda: (gateway.request("GET", "/readyz")[0] == 200) == up,
        f"the link to the book to be {'up' if up else 'down'}",
    )
