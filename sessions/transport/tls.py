"""TLS for a listener or an initiator, and for one connection."""

# Not compiled: no order runs through it.

import ssl
from contextlib import suppress
from pathlib import Path
from typing import Any, Final

_RECORD_BYTES: Final = 16 * 1024


def server_context(certificate: Path, key: Path, client_ca: Path | None = None) -> ssl.SSLContext:
    """TLS 1.2 or later. With `client_ca`, a certificate that a client offers must come from it.

    Raises ValueError naming the file at fault.
    """
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    # Without resumption, every connection proves its certificate afresh.
    context.options |= ssl.OP_NO_RENEGOTIATION | ssl.OP_NO_TICKET
    context.num_tickets = 0
    _load_certificate_and_key(context, certificate, key)
    if client_ca is not None:
        _load_authority(context, client_ca)
        context.verify_mode = ssl.CERT_OPTIONAL
    return context


def client_context(
    ca: Path | None = None, certificate: Path | None = None, key: Path | None = None
) -> ssl.SSLContext:
    """TLS 1.2 or later. The peer's certificate must name its host, and come from `ca` or a system authority.

    Raises ValueError naming the file at fault.
    """
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    context.options |= ssl.OP_NO_RENEGOTIATION
    if ca is None:
        context.load_default_certs()
    else:
        _load_authority(context, ca)
    if certificate is not None and key is not None:
        _load_certificate_and_key(context, certificate, key)
    elif certificate is not None or key is not None:
        raise ValueError(f"{certificate or key} is not enough: give both a certificate and its key")
    return context


def describe(error: ssl.SSLError) -> str:
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"the certificate is not trusted: {error.verify_message}"
    return (error.reason or "protocol error").lower().replace("_", " ")


def _load_certificate_and_key(context: ssl.SSLContext, certificate: Path, key: Path) -> None:
    # Try the certificate alone first, since OpenSSL would not say which file is bad.
    _load_authority(ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), certificate)

    def refuse_passphrase() -> str:
        raise ValueError(f"{key} is encrypted; give a key with no passphrase")

    try:
        context.load_cert_chain(certificate, key, refuse_passphrase)
    except ssl.SSLError as error:
        if error.reason in ("KEY_VALUES_MISMATCH", "KEY_TYPE_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
            raise ValueError(f"{key} is not the key of the certificate {certificate}") from None
        if error.reason is not None and error.reason.endswith(("TOO_SMALL", "TOO_WEAK")):
            raise ValueError(f"{certificate} is too weak: {describe(error)}") from None
        raise ValueError(f"{key} holds no PEM private key") from None
    except OSError as error:
        raise ValueError(f"{key}: {error.strerror}") from None


def _load_authority(context: ssl.SSLContext, path: Path) -> None:
    try:
        context.load_verify_locations(path)
    except ssl.SSLError:
        raise ValueError(f"{path} holds no PEM certificate") from None
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None


class TlsStream:
    """Bytes in, bytes out, over a plain transport.

    asyncio's own TLS transport will not do. It hides a connection until the handshake ends, so the
    connection limits could not count it. It also hides whether the socket has taken a write, which we
    must know to track unwritten reports.
    """

    def __init__(self, context: ssl.SSLContext, host: str | None = None) -> None:
        """With `host` this is the client's end, and the peer's certificate must name that host."""
        self.established = False
        self.ended = False  # the peer sent close_notify
        self._incoming = ssl.MemoryBIO()
        self._outgoing = ssl.MemoryBIO()
        self._tls = context.wrap_bio(self._incoming, self._outgoing, host is None, host)

    def decrypt(self, data: bytes) -> bytes:
        """The plain text that `data` completes. Raises SSLError. Send `take_output` afterwards."""
        self._incoming.write(data)
        pieces: list[bytes] = []
        with suppress(ssl.SSLWantReadError, ssl.SSLZeroReturnError):
            if not self.established:
                self._tls.do_handshake()
                self.established = True
            while piece := self._tls.read(_RECORD_BYTES):
                pieces.append(piece)
            self.ended = True
        return b"".join(pieces)

    def encrypt(self, data: bytes) -> bytes:
        if data:
            self._tls.write(data)
        return self.take_output()

    def take_output(self) -> bytes:
        return self._outgoing.read()

    def close_notify(self) -> bytes:
        if self.established:
            with suppress(ssl.SSLError):
                self._tls.unwrap()
        return self.take_output()

    def certificate_names(self) -> frozenset[str]:
        """The common and DNS names of the peer's verified certificate, in lower case."""
        certificate: dict[str, Any] = self._tls.getpeercert() or {}
        pairs = [pair for part in certificate.get("subject", ()) for pair in part]
        pairs += certificate.get("subjectAltName", ())
        return frozenset(name.lower() for kind, name in pairs if kind in ("commonName", "DNS"))
