"""Messages a second, over a sliding second of wall time."""

from collections import deque

from gateway.model.times import SECOND


class Rates:
    """A message over the limit is not counted, so a client that sends too fast still gets its full rate."""

    __slots__ = ("_counted", "_wall_ns")

    def __init__(self) -> None:
        self._wall_ns = 0
        self._counted: dict[str, deque[int]] = {}  # when each message came, by client

    def set_time(self, wall_ns: int) -> None:
        if wall_ns < self._wall_ns:  # a clock set back must not shut clients out until it catches up
            self._counted.clear()
        self._wall_ns = wall_ns

    def admit(self, client: str, limit: int) -> bool:
        if limit == 0:
            return True
        times = self._counted.get(client)
        if times is None:
            times = self._counted[client] = deque()
        horizon_ns = self._wall_ns - SECOND
        while times and times[0] <= horizon_ns:
            times.popleft()
        if len(times) >= limit:
            return False
        times.append(self._wall_ns)
        return True
