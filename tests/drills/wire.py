"""FIX on a blocking socket: quick enough to load a gateway, and sharing no code with it."""

import re
import socket
import time

from tests.process import PASSWORD

SESSION_TYPES = frozenset("01245A")
_FRAME = re.compile(rb"8=FIX.*?\x0110=\d{3}\x01", re.DOTALL)


def timestamp():
    return time.strftime("%Y%m%d-%H:%M:%S", time.gmtime())


def encode(sender, seq, msg_type, fields, sending_time=None):
    """Header fields such as 43 must come first in `fields`."""
    body = f"35={msg_type}\x0134={seq}\x0149={sender}\x0152={sending_time or timestamp()}\x0156=CURBGATE\x01"
    body += "".join([f"{tag}={value}\x01" for tag, value in fields.items()])
    head = f"8=FIX.4.2\x019={len(body)}\x01{body}".encode("latin-1")
    return head + b"10=%03d\x01" % (sum(head) % 256)


def decode(frame):
    pairs = (field.partition("=") for field in frame.decode("latin-1").split("\x01")[:-1])
    return {int(tag): value for tag, _, value in pairs}


def logon(password=PASSWORD):
    return {98: 0, 108: 300, 554: password}


def limit_order(cl_ord_id, side, quantity, price, symbol="XYZ221118C00050000"):
    side_code = 1 if side == "buy" else 2
    return {11: cl_ord_id, 55: symbol, 54: side_code, 38: quantity, 40: 2, 44: price, 47: "F", 77: "O"}


class Wire:
    """One connection. It numbers what it sends, and answers nothing by itself."""

    def __init__(self, port, name, next_out=1, timeout_s=30):
        self.socket = socket.create_connection(("127.0.0.1", port), timeout_s)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.name = name
        self.next_out = next_out
        self._partial = b""
        self._unread = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def send(self, msg_type, *messages):
        frames = [encode(self.name, seq, msg_type, each) for seq, each in enumerate(messages, self.next_out)]
        self.next_out += len(frames)
        self.socket.sendall(b"".join(frames))

    def frames(self):
        """The whole frames of one read; raises ConnectionError once the connection has ended."""
        data = self.socket.recv(1 << 18)
        if not data:
            raise ConnectionError("the gateway closed the connection")
        data = self._partial + data
        frames = _FRAME.findall(data)
        self._partial = data[sum(map(len, frames)) :]
        return frames

    def read(self):
        while not self._unread:
            self._unread = self.frames()[::-1]
        return decode(self._unread.pop())

    def ask(self, msg_type, fields):
        self.send(msg_type, fields)
        return self.read()

    def read_to_end(self):
        messages = []
        try:
            while True:
                messages.append(self.read())
        except ConnectionError:
            return messages
