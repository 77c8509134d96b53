"""Stored password hashes: scrypt, in the PHC string format."""

# Not compiled: users supply these values, and compiled code raises TypeError for an inexact type.

import hashlib
import re
import secrets
from base64 import b64decode, b64encode
from hmac import compare_digest
from typing import Final

HASH_PREFIX: Final = "$scrypt$"
MAX_MEMORY_BYTES: Final = 128 << 20

_BLOCK_BYTES: Final = 128
_SALT_BYTES: Final = 16
_KEY_BYTES: Final = 32
_LOG_N, _R, _P = 15, 8, 1
_FORMAT: Final = re.compile(
    r"\$scrypt\$ln=([0-9]{1,2}),r=([0-9]{1,2}),p=([0-9]{1,2})\$([A-Za-z0-9+/]{22})\$([A-Za-z0-9+/]{43})"
)


class PasswordHash:
    """Raises ValueError if `text` is malformed or its cost is out of bounds. The error never quotes it."""

    def __init__(self, text: str) -> None:
        match = _FORMAT.fullmatch(text)
        if match is None:
            raise ValueError(f"starts with {HASH_PREFIX} but is not a whole password hash")
        self._log_n, self._r, self._p = int(match[1]), int(match[2]), int(match[3])
        self._salt, self._key = b64decode(match[4] + "=="), b64decode(match[5] + "=")
        work_bytes = (_BLOCK_BYTES * self._r * self._p) << self._log_n
        if self._log_n < 10 or self._r < 2 or self._p < 1 or work_bytes > MAX_MEMORY_BYTES:
            raise ValueError(
                "the hash needs ln of 10 or more, r of 2 or more, p of 1 or more,"
                f" and 128 * 2^ln * r * p of at most {MAX_MEMORY_BYTES >> 20} MiB"
            )

    def matches(self, password: bytes) -> bool:
        """Slow by design, and it releases the GIL: call it on another thread."""
        key = _derive(password, self._salt, self._log_n, self._r, self._p)
        # scrypt pads with NUL, so it cannot tell a password from the same with NULs after it.
        return compare_digest(key, self._key) and not password.endswith(b"\0")


def hash_password(password: str) -> str:
    salt = secrets.token_bytes(_SALT_BYTES)
    key = _derive(password.encode(), salt, _LOG_N, _R, _P)
    return f"{HASH_PREFIX}ln={_LOG_N},r={_R},p={_P}${_unpadded(salt)}${_unpadded(key)}"


def stored_hash(password: str) -> PasswordHash | None:
    """Read a configured password as a hash. None if it is plain text."""
    return PasswordHash(password) if password.startswith(HASH_PREFIX) else None


def _derive(password: bytes, salt: bytes, log_n: int, r: int, p: int) -> bytes:
    return hashlib.scrypt(
        password, salt=salt, n=1 << log_n, r=r, p=p, maxmem=2 * MAX_MEMORY_BYTES, dklen=_KEY_BYTES
    )


def _unpadded(data: bytes) -> str:
    return b64encode(data).decode().rstrip("=")
