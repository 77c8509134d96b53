"""The firms' own FIX codec, which shares nothing with the gateway's. A message is a dict of text by tag."""

import re
import time

from tests.simulation.violation import require

SECOND = 10**9
SESSION_TYPES = frozenset("01245A")  # gap-filled in a resend
_FRAME = re.compile(rb"8=FIX\.4\.\d\x019=(\d+)\x01(.*?\x01)10=(\d{3})\x01", re.DOTALL)
_FIELD = re.compile("([^=]+)=([^\x01]*)\x01")


def timestamp(time_ns):
    seconds, rest_ns = divmod(time_ns, SECOND)
    return f"{time.strftime('%Y%m%d-%H:%M:%S', time.gmtime(seconds))}.{rest_ns // 10**6:03d}"


def encode(version, fields):
    """`fields` is `tag=value|` text from MsgType on."""
    data = f"8=FIX.{version}|9={len(fields)}|{fields}".replace("|", "\x01").encode()
    return b"%b10=%03d\x01" % (data, sum(data) % 256)


def decode(data):
    """The whole messages at the front of `data`, and the bytes left over."""
    messages, start = [], 0
    while frame := _FRAME.match(data, start):
        sound = int(frame[1]) == len(frame[2]) and int(frame[3]) == sum(frame[0][:-7]) % 256
        require(sound, "garbled output", frame[0])
        messages.append(dict(_FIELD.findall(frame[2].decode())))
        start = frame.end()
    return messages, data[start:]


def content(message, *ignored):
    """What a resend must leave unchanged."""
    rest = message.copy()
    for tag in ("43", "52", "122", *ignored):
        rest.pop(tag, None)
    return rest


def expiry(message):
    return message.get("541") or message["200"] + message["205"]


def report_key(message):
    """What tells one report from another under any sequence number; None for other messages."""
    if message["35"] == "8":
        return message["17"]
    if message["35"] == "b":
        return f"acknowledgement of {message['117']}"
    return f"refusal of {message['11']}" if message["35"] == "9" else None
