"""Check a Logon's password, and keep passwords out of everything stored or shown."""

from hashlib import sha256
from hmac import compare_digest
from typing import Final

from sessions.message import Message
from sessions.scanning import scan
from sessions.wire import MASK, encode

SECRET_TAGS: Final = (554, 925, 96)  # Password, NewPassword, RawData


def is_authentic(logon: Message, password: str | None) -> bool:
    """Compare Password(554), or else RawData(96), with the UTF-8 of `password` in constant time."""
    if password is None:
        return True
    offered = logon.fields.get(554) or logon.fields.get(96, "")
    # Digests, so that the time taken does not tell the length either.
    return compare_digest(sha256(offered.encode("latin-1")).digest(), sha256(password.encode()).digest())


def masked_frame(message: Message) -> bytes:
    """The frame as it came, or if it holds a secret, a sound frame with a mask in the secret's place."""
    fields = message.fields
    if 554 not in fields and 925 not in fields and 96 not in fields:
        return message.raw
    text = ""
    for tag, value in scan(message.raw)[2:]:
        text += f"{tag}={MASK if tag in SECRET_TAGS else len(MASK) if tag == 95 else value}\x01"
    return encode(fields.get(8, ""), text)


def mask(message: Message) -> None:
    """Remove the secrets from a message that is about to be shown."""
    message.raw = masked_frame(message)
    for tag in SECRET_TAGS:
        if tag in message.fields:
            message.fields[tag] = MASK
