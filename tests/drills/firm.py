"""A firm's FIX engine: it never resets its numbers, and recovers by ordinary resend alone."""

from collections import Counter

from tests.drills.wire import SESSION_TYPES, Wire, decode, encode, logon, timestamp


class Firm:
    """Hands each application message to `on_report` once and in order, and keeps all that it saw."""

    def __init__(self, name, on_report):
        self.name = name
        self.requests = {}  # by sequence number: (MsgType, fields, first SendingTime)
        self.received = []  # every frame as it came, repeats included
        self.counts = Counter()
        self.wire = None
        self._on_report = on_report
        self._next_out = self._next_in = 1
        self._held = {}
        self._echoes = set()

    def connect(self, port):
        self.wire = Wire(port, self.name)
        self._held.clear()
        self.send([("A", logon())])
        self.read()

    def disconnect(self):
        if self.wire is not None:
            self.wire.socket.close()
            self.wire = None

    def send(self, messages):
        now, frames = timestamp(), []
        for msg_type, fields in messages:
            if msg_type not in SESSION_TYPES:
                self.requests[self._next_out] = (msg_type, fields, now)
            frames.append(encode(self.name, self._next_out, msg_type, fields, now))
            self._next_out += 1
        self.wire.socket.sendall(b"".join(frames))

    def read(self):
        frames = self.wire.frames()
        self.received += frames
        for frame in frames:
            self._take(decode(frame))

    def catch_up(self):
        """Read all that the gateway has sent so far."""
        token = None
        while token not in self._echoes:
            if not self._held:  # a TestRequest or its answer may be gap-filled, so ask until one comes back
                token = token or str(self._next_out)
                self.send([("1", {112: token})])
            self.read()

    def ask_for_everything(self):
        self.send([("2", {7: 1, 16: 0})])
        token = str(self._next_out)
        self.send([("1", {112: token})])
        while token not in self._echoes:
            self.read()

    def _take(self, message):
        seq = int(message[34])
        if message[35] == "5":
            raise AssertionError(f"{self.name} was logged out: {message.get(58)}")
        if message[35] == "2":
            self._resend(int(message[7]), int(message[16]) or self._next_out - 1)
        if message[35] == "4" and seq <= self._next_in:
            self._next_in = max(self._next_in, int(message[36]))
            self._held = {number: held for number, held in self._held.items() if number >= self._next_in}
        elif seq >= self._next_in:
            if seq > self._next_in and not self._held:
                self.send([("2", {7: self._next_in, 16: 0})])
            self._held[seq] = message
        while self._next_in in self._held:
            self._deliver(self._held.pop(self._next_in))

    def _deliver(self, message):
        self._next_in = int(message[36]) if message[35] == "4" else self._next_in + 1
        if message[35] == "0":
            self._echoes.add(message.get(112, ""))
        elif message[35] not in SESSION_TYPES:
            self.counts["reports first seen in a resend"] += message.get(43) == "Y"
            self._on_report(message)

    def _resend(self, first, last):
        frames = []
        for seq in range(first, last + 1):
            gap_fill = ("4", {123: "Y", 36: seq + 1}, timestamp())
            msg_type, fields, sent_at = self.requests.get(seq, gap_fill)
            frames.append(encode(self.name, seq, msg_type, {43: "Y", 122: sent_at} | fields))
            self.counts["requests resent"] += seq in self.requests
        self.wire.socket.sendall(b"".join(frames))
