"""Read a frame without a dictionary: to route a Logon, answer a bad message or mask a password."""

from sessions.formats import is_count
from sessions.wire import SOH


def scan(frame: bytes) -> list[tuple[int, str]]:
    """Tags and values in order, without CheckSum. A piece with no tag is left out.

    RawData(96) may hold a password, so it is read by its length wherever that was given.
    """
    text = frame.decode("latin-1")
    end = text.rfind("\x0110=") + 1 or len(text)
    pairs: list[tuple[int, str]] = []
    raw_data_bytes = 0
    at = 0
    while at < end:
        stop = text.find(SOH, at + 3 + raw_data_bytes if text.startswith("96=", at) else at, end)
        stop = end if stop < 0 else stop
        tag, equals, value = text[at:stop].partition("=")
        if equals and is_count(tag):
            pairs.append((int(tag), value))
            if tag == "95" and is_count(value):
                raw_data_bytes = int(value)
        at = stop + 1
    return pairs


def first_values(frame: bytes) -> dict[int, str]:
    fields: dict[int, str] = {}
    for tag, value in scan(frame):
        fields.setdefault(tag, value)
    return fields
