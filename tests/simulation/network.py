"""A TCP connection as two queues of bytes."""

from tests.simulation import wire


class Pipe:
    def __init__(self, firm, random, faults, tap):
        self.firm = firm
        self.link = None  # the gateway's end, once it has accepted
        self.inbound = b""  # in flight to the gateway
        self.outbound = b""  # in flight to the firm
        self.severed = False  # nothing more enters either queue
        self.silent_steps = 0  # until the gateway learns that it is severed
        self.stalled_steps = 0  # until the firm reads again
        self._epoch = firm and firm.epoch
        self._unsent = b""  # pulled from the link, and not yet taken by the socket
        self._unsent_messages = []
        self._random, self._faults, self._tap = random, faults, tap

    def attach(self, engine):
        self.link = engine.connect("127.0.0.1:1")

    def close(self):
        self.severed = True

    def step(self):
        self.silent_steps = max(0, self.silent_steps - 1)
        self.stalled_steps = max(0, self.stalled_steps - 1)
        if self.severed:
            return
        if self._faults.strikes("dropped link"):
            self.cut()
            if self._faults.strikes("half-open link"):
                self.silent_steps = self._random.randrange(2, 10)
        elif not self.stalled_steps and self._faults.strikes("slow reader"):
            self.stalled_steps = self._random.randrange(3, 15)

    def cut(self):
        """Sever the connection, losing the end of what is in flight each way."""
        self.severed = True
        self.inbound = self._lose_end(self.inbound, "bytes lost inbound")
        self.outbound = self._lose_end(self.outbound, "bytes lost outbound")

    def firm_writes(self, data):
        if not self.severed:
            self.inbound += data

    def firm_reads(self):
        data, self.outbound = (b"", self.outbound) if self.stalled_steps else self._read(self.outbound)
        return data

    def gateway_reads(self):
        data, self.inbound = self._read(self.inbound)
        return data

    def gateway_writes(self):
        """Drive the link as a socket would. A severed one goes on taking bytes until the gateway notices."""
        while self._unsent or self.link.has_output:
            if not self._unsent:
                self._pull()
            if self.stalled_steps:
                return
            if not self.severed:
                self.outbound += self._unsent
            self.link.written()
            self.firm.owed.update(filter(None, map(wire.report_key, self._unsent_messages)))
            self._unsent = b""

    def gateway_dies_writing(self):
        """Only the front of the next write gets out."""
        if not self._unsent:
            self._pull()
        if not self.severed:
            self.outbound += self._unsent[: self._random.randint(0, len(self._unsent))]

    def _pull(self):
        self._unsent = self.link.pull()
        self._unsent_messages = self._tap.see(self.firm.name, self._epoch, self._unsent)
        if any(message.get("141") == "Y" for message in self._unsent_messages):
            self.firm.reset_in_doubt = False

    def _read(self, data):
        if len(data) > 1 and not self.severed:
            if self._faults.strikes("coalesced read"):
                return b"", data
            if self._faults.strikes("split read"):
                size = self._random.randrange(1, len(data))
                return data[:size], data[size:]
        return data, b""

    def _lose_end(self, data, kind):
        if not data or self._random.random() < 0.25:
            return data
        self._faults.count(kind)
        return data[: self._random.randrange(len(data))]
