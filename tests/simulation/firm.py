"""A firm's FIX session: numbering, resending and gap recovery, written apart from the gateway's."""

from tests.simulation import wire
from tests.simulation.blotter import Blotter
from tests.simulation.spelling import can_send, respell
from tests.simulation.violation import Violation, require

PASSWORD = "secret"
STALE_SENDING_TIME = "10"


class Firm:
    """A reset gives up whatever a socket took and the network lost, so a firm resets only when that is
    nothing. `owed` and `reset_in_doubt` are how the network tells it; real firms ask by telephone.
    """

    def __init__(self, name, version, heartbeat_s, faults, dialect):
        self.name, self.version, self.heartbeat_s = name, version, heartbeat_s
        self.dialect = dialect
        self.blotter = Blotter(faults.counts)
        self.notices = []  # of auctions that it has yet to consider
        self.pipe = None
        self.logged_on = False
        self.epoch = 0
        self.next_in = self.next_out = 1
        self.owed = set()  # the reports that a socket has taken
        self.reset_in_doubt = False
        self._faults = faults
        self._now_ns = self._sent_at_ns = 0
        self._now = ""
        self._requests = {}  # by sequence number

    @property
    def can_reset(self):
        return self.owed <= self.blotter.seen

    def set_time(self, now_ns, now):
        self._now_ns, self._now = now_ns, now

    def reset(self):
        self.epoch += 1
        self.next_in = self.next_out = 1
        self.reset_in_doubt = True
        self._requests = {}
        self.blotter.stop_waiting()

    def log_on(self, pipe):
        self.pipe = pipe
        self._unread, self._held, self._asked_through = b"", {}, 0
        reset = "141=Y|" if self.reset_in_doubt else ""
        self._send("A", f"98=0|108={self.heartbeat_s}|{reset}554={PASSWORD}|")

    def request(self, msg_type, cl_ord_id, body, *, again=False):
        """Send an application message. `again` marks one that the gateway may have had before."""
        self.send_request(msg_type, (cl_ord_id,), f"{'97=Y|' if again else ''}11={cl_ord_id}|{body}")

    def send_request(self, msg_type, names, body):
        """`names` are the ClOrdIDs, or the QuoteID, that the body holds."""
        if not can_send(self, msg_type):
            self.blotter.unanswered.difference_update(names if msg_type != "H" else ())
            return
        msg_type, body = respell(self, msg_type, body, self._now)
        self._requests[self.next_out] = (msg_type, names, body, self._now)
        self._send(msg_type, body)

    def log_out(self):
        self._send("5", "")
        self.logged_on = False

    def step(self):
        pipe = self.pipe
        if data := pipe.firm_reads():
            messages, self._unread = wire.decode(self._unread + data)
            for message in messages:
                self._receive(message)
        if pipe.severed and not pipe.outbound:
            self.pipe, self.logged_on = None, False
        elif self.logged_on and abs(self._now_ns - self._sent_at_ns) >= self.heartbeat_s * wire.SECOND:
            self._send("0", "")

    def _receive(self, message):
        seq, msg_type = int(message["34"]), message["35"]
        if seq < self.next_in:
            require(message.get("43") == "Y", "sequence number too low", "wanted", self.next_in, message)
            if msg_type != "4" or int(message["36"]) <= self.next_in:
                return
            seq = self.next_in
        self._act_at_once(msg_type, message)
        self._held[seq] = message
        while self.next_in in self._held:
            self._act_in_turn(self._held.pop(self.next_in))
        if seq >= self.next_in > self._asked_through and self.logged_on:
            self._asked_through = seq
            self._faults.count("resends asked by firms")
            self._send("2", f"7={self.next_in}|16=0|")

    def _act_at_once(self, msg_type, message):
        if msg_type == "A":
            self.logged_on = True
        elif msg_type == "1":
            self._send("0", f"112={message['112']}|")
        elif msg_type == "2":
            self._faults.count("resends asked by the gateway")
            self._resend(int(message["7"]), int(message["16"]) or self.next_out - 1)
        elif msg_type == "5":
            require("too low" not in message.get("58", ""), "gateway miscounted input", message)
            if self.logged_on:
                self.log_out()

    def _act_in_turn(self, message):
        msg_type = message["35"]
        self.next_in = int(message["36"]) if msg_type == "4" else self.next_in + 1
        if msg_type in ("8", "9", "b"):
            self.blotter.take(message)
        elif msg_type == "R":
            self.notices.append(message)
        elif msg_type in ("h", "f"):
            self._faults.count("status messages")
        elif msg_type == "3" and message.get("373") == STALE_SENDING_TIME:
            request = self._requests.get(int(message["45"]))
            if request is not None and "97" not in message:
                self.blotter.unanswered.difference_update(request[1])
        elif msg_type not in wire.SESSION_TYPES:
            raise Violation("sound message refused", message)

    def _resend(self, first, last):
        uncovered = first
        for seq in range(first, last + 2):
            request = self._requests.get(seq) if seq <= last else None
            if (request is not None or seq > last) and uncovered < seq:
                self._write("4", uncovered, f"43=Y|122={self._now}|123=Y|36={seq}|")
            if request is not None:
                msg_type, _, body, first_sent = request
                self._write(msg_type, seq, f"43=Y|122={min(first_sent, self._now)}|{body}")
                uncovered = seq + 1

    def _send(self, msg_type, body):
        self._write(msg_type, self.next_out, body)
        self.next_out += 1

    def _write(self, msg_type, seq, rest):
        header = f"35={msg_type}|34={seq}|49={self.name}|56=CURBGATE|52={self._now}|"
        self.pipe.firm_writes(wire.encode(self.version, header + rest))
        self._sent_at_ns = self._now_ns
