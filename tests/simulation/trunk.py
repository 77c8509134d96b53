"""The TCP connection between the gateway and its venue. Either end may learn late that it is cut."""

from tests.simulation import reach, wire
from tests.simulation.network import Pipe


class End(Pipe):
    """One process's socket. What it writes is in flight to the other end."""

    def __init__(self, session_name, random, faults, tap):
        super().__init__(None, random, faults, tap)
        self.other = None
        self._session_name = session_name  # at the end that dials

    def attach(self, engine):
        if self._session_name is None:
            super().attach(engine)
        else:
            self.link = engine.dial(engine.sessions[self._session_name], "127.0.0.1:2")

    def step(self):
        self.silent_steps = max(0, self.silent_steps - 1)
        if not self.severed and self._faults.strikes("dropped venue link"):
            self.cut()
            for end in (self, self.other):
                if self._faults.strikes("half-open venue link"):
                    end.silent_steps = self._random.randrange(2, 10)

    def cut(self):
        for end in (self, self.other):
            end.severed = True
            end.inbound = self._lose_end(end.inbound, "bytes lost on the venue link")

    def close(self):
        self.severed = self.other.severed = True

    def gateway_writes(self):
        while self.link.has_output:
            self._deliver(self.link.pull())
            self.link.written()

    def gateway_dies_writing(self):
        data = self.link.pull()
        self._deliver(data[: self._random.randint(0, len(data))])

    def _deliver(self, data):
        self._tap.see_trunk(data)
        if self._session_name is not None:
            reach.count_venue_requests(wire.decode(data)[0], self._faults)
        if not self.severed:
            self.other.inbound += data


def lay_trunk(session_name, random, faults, tap):
    """The gateway's end and the venue's."""
    near, far = End(session_name, random, faults, tap), End(None, random, faults, tap)
    near.other, far.other = far, near
    return near, far
