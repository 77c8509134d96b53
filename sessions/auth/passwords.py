"""Check a Logon's password, and keep passwords out of everything stored or shown."""

from hashlib import sha256
from hmac import compare_digest

from sessions.auth.hashes import PasswordHash, stored_hash
from sessions.codec import tags
from sessions.codec.encoder import MASK, encode
from sessions.codec.message import Message
from sessions.codec.scanning import scan
from sessions.codec.tags import SECRET_TAGS


class Password:
    """A session's password. The slow hash is run only until it first matches; then a digest is compared."""

    def __init__(self, configured: str | None) -> None:
        self.unmatched_hash: PasswordHash | None = None if configured is None else stored_hash(configured)
        self._required = configured is not None
        self._digest = b"" if configured is None or self.unmatched_hash else _digest(configured.encode())

    def matches(self, logon: Message) -> bool:
        """In constant time. Nothing matches while there is an `unmatched_hash`."""
        return not self._required or compare_digest(_digest(offered_password(logon)), self._digest)

    def hash_matched(self, password: bytes) -> None:
        self.unmatched_hash = None
        self._digest = _digest(password)


class PasswordCheck:
    """A slow hash comparison, which the engine hands to its driver. Any thread may call `run`."""

    def __init__(self, source: str, password: Password, stored: PasswordHash, offered: bytes) -> None:
        self.source = source
        self.password = password
        self.offered = offered
        self._stored = stored

    def run(self) -> bool:
        return self._stored.matches(self.offered)


def offered_password(logon: Message) -> bytes:
    """Password(554), or else RawData(96)."""
    return (logon.fields.get(tags.PASSWORD) or logon.fields.get(tags.RAW_DATA, "")).encode("latin-1")


def wire_password(password: str) -> str:
    """Its UTF-8 bytes as field text, which is how an acceptor compares it."""
    return password.encode().decode("latin-1")


def _digest(password: bytes) -> bytes:
    """Digests are compared, so that the time taken does not tell the length either."""
    return sha256(password).digest()


def masked_frame(message: Message) -> bytes:
    """The frame as it came, or if it holds a secret, a valid frame with that value masked."""
    fields = message.fields
    if tags.PASSWORD not in fields and tags.NEW_PASSWORD not in fields and tags.RAW_DATA not in fields:
        return message.raw
    text = ""
    for tag, value in scan(message.raw)[2:]:
        if tag in SECRET_TAGS:
            value = MASK
        elif tag == tags.RAW_DATA_LENGTH:
            value = str(len(MASK))
        text += f"{tag}={value}\x01"
    return encode(fields.get(tags.BEGIN_STRING, ""), text)


def mask(message: Message) -> None:
    """Remove the secrets from a message that is about to be shown."""
    message.raw = masked_frame(message)
    for tag in SECRET_TAGS:
        if tag in message.fields:
            message.fields[tag] = MASK
