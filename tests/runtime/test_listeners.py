"""TLS, credentials and limits against the real process, down to its log and metrics."""

import asyncio
import resource
import socket
import ssl
import subprocess
import time
from contextlib import ExitStack, contextmanager, suppress

import pytest
import trustme

from gateway.client import Client, ClientError, Operator, tls_context
from sessions import hash_password
from tests.process import CURBGATE, PASSWORD, TOKEN, Gateway
from tests.sessions.rig import frame, utc_timestamp

SERIES = "SPXW221118C4000"


@pytest.fixture(scope="module")
def pems(tmp_path_factory):
    folder, ca = tmp_path_factory.mktemp("pems"), trustme.CA()
    ca.cert_pem.write_to_path(folder / "ca")
    leaves = {
        "server": ca.issue_cert("127.0.0.1"),
        "a": ca.issue_cert("a.example"),
        "b": ca.issue_cert("b.example"),
        "forged": trustme.CA().issue_cert("a.example"),
    }
    for name, leaf in leaves.items():
        leaf.private_key_and_cert_chain_pem.write_to_path(folder / name)
    return folder


def tls_settings(table, pems):
    return {f"{table}.tls.{key}": str(pems / "server") for key in ("certificate", "key")}


@pytest.fixture(scope="module")
def secure(tmp_path_factory, pems):
    settings = tls_settings("fix", pems) | {
        "fix.tls.client_ca": str(pems / "ca"),
        "clients.A.certificate_name": "a.example",
        "clients.B.password": hash_password(PASSWORD),
        "clients.C.addresses": ["127.0.0.2/31"],
        "limits.logon_timeout_s": 1.5,
        "limits.max_pending_connections": 2,
        "limits.max_message_bytes": 512,
        "limits.max_http_body_bytes": 256,
    }
    with Gateway(tmp_path_factory.mktemp("secure"), settings) as gateway:
        yield gateway


def client(gateway, pems, name, certificate=None, password=PASSWORD):
    tls = tls_context(pems / "ca", certificate and pems / certificate)
    return Client(name, password, address=f"127.0.0.1:{gateway.fix_port}", tls=tls)


def dial(gateway, source="127.0.0.1"):
    return socket.create_connection(("127.0.0.1", gateway.fix_port), 10, (source, 0))


def dial_tls(gateway, pems, source):
    return tls_context(pems / "ca").wrap_socket(dial(gateway, source), server_hostname="127.0.0.1")


def message(name, kind="A", seq=1, body=f"98=0|108=30|141=Y|554={PASSWORD}|"):
    return frame(
        f"35={kind}|34={seq}|49={name}|52={utc_timestamp(time.time_ns())}|56=CURBGATE|{body}", "FIX.4.2"
    )


def read_to_end(sock):
    with suppress(OSError):
        while sock.recv(4096):
            pass


@contextmanager
def disconnect(gateway, reason, count=1):
    def seen():
        logged = sum(event["reason"] == reason for event in gateway.events("disconnect"))
        return logged, gateway.metric("curbgate_disconnects_total", reason=reason)

    expected = tuple(before + count for before in seen())
    yield
    deadline = time.monotonic() + 5
    while seen() != expected:
        assert time.monotonic() < deadline, gateway.log
        time.sleep(0.02)


async def test_a_certificate_must_carry_the_clients_name(secure, pems):
    for certificate, reason in [
        (None, "bad_certificate"),
        ("b", "bad_certificate"),
        ("forged", "tls_handshake_failed"),
    ]:
        with disconnect(secure, reason), pytest.raises(ClientError):
            await client(secure, pems, "A", certificate).connect()
    with disconnect(secure, "peer_logout"):
        async with client(secure, pems, "A", "a") as firm:
            reports = await asyncio.gather(*(firm.order("buy", 1, SERIES, "1.50") for _ in range(600)))
    assert {report[150] for report in reports} == {"0"}


async def test_a_hashed_password(secure, pems):
    with disconnect(secure, "bad_password"), pytest.raises(ClientError):
        await client(secure, pems, "B", password="wrong").connect()
    async with client(secure, pems, "B") as firm:
        assert not (await firm.order("buy", 1, SERIES, "1.50")).refused


def test_an_address_list_and_the_message_size_at_its_edge(secure, pems):
    with disconnect(secure, "address_not_allowed"), dial_tls(secure, pems, "127.0.0.4") as sock:
        sock.sendall(message("C"))
        assert sock.recv(4096) == b""
    with disconnect(secure, "message_too_large"), dial_tls(secure, pems, "127.0.0.3") as sock:
        sock.sendall(message("C"))
        assert b"\x0135=A\x01" in sock.recv(4096)
        padding = "x" * (612 - len(message("C", "1", 2, f"112={'x' * 100}|")))
        sock.sendall(message("C", "1", 2, f"112={padding}|"))
        assert b"\x0135=0\x01" in sock.recv(4096)
        sock.sendall(message("C", "1", 3, f"112={padding}x|"))
        assert b"513 bytes is over the limit of 512" in sock.recv(4096)


def test_tls_ends_by_a_goodbye_or_by_a_damaged_record(secure, pems):
    with disconnect(secure, "connection_lost"), dial_tls(secure, pems, "127.0.0.2") as sock:
        sock.sendall(message("C"))
        assert b"\x0135=A\x01" in sock.recv(4096)
        with suppress(OSError):
            sock.unwrap()
    with disconnect(secure, "tls_error"), dial_tls(secure, pems, "127.0.0.2") as sock:
        sock.sendall(message("C"))
        assert b"\x0135=A\x01" in sock.recv(4096)
        socket.socket.sendall(sock, b"\x17\x03\x03\x00\x20" + bytes(32))
        read_to_end(sock)


def test_repeated_failures_slow_their_own_address_alone(secure, pems):
    def refused(reason):
        with disconnect(secure, reason), dial_tls(secure, pems, "127.0.0.9") as sock:
            sock.sendall(message("NOBODY"))
            read_to_end(sock)

    for _ in range(7):
        refused("unknown_comp_id")
    with dial_tls(secure, pems, "127.0.0.9") as slowed, dial_tls(secure, pems, "127.0.0.2") as other:
        slowed.sendall(message("B"))
        other.sendall(message("C"))
        assert b"\x0135=A\x01" in other.recv(4096)
        assert slowed.recv(4096) == b""  # its 2 s wait outlasts the logon time
    assert secure.metric("curbgate_disconnects_total", reason="too_many_failures") == 1


def test_plain_fix_fails_the_handshake(secure):
    with disconnect(secure, "tls_handshake_failed"), dial(secure) as sock:
        sock.sendall(message("B"))
        read_to_end(sock)
    assert PASSWORD not in secure.log


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_tls_1_2_is_the_oldest(secure, pems):
    context = tls_context(pems / "ca")
    context.set_ciphers("DEFAULT:@SECLEVEL=0")
    context.minimum_version, context.maximum_version = ssl.TLSVersion.TLSv1, ssl.TLSVersion.TLSv1_1
    with disconnect(secure, "tls_handshake_failed"), pytest.raises(ssl.SSLError, match="PROTOCOL_VERSION"):
        context.wrap_socket(dial(secure), server_hostname="127.0.0.1")
    context.maximum_version = ssl.TLSVersion.TLSv1_2
    with (
        disconnect(secure, "connection_lost"),
        context.wrap_socket(dial(secure), server_hostname="127.0.0.1") as sock,
    ):
        assert sock.version() == "TLSv1.2"


def test_unfinished_handshakes_are_capped_and_time_out(secure):
    with disconnect(secure, "too_many_connections"), disconnect(secure, "tls_handshake_failed", 2):
        for sock in [dial(secure) for _ in range(3)]:
            with sock:
                read_to_end(sock)


def test_the_http_body_at_its_edge(secure):
    body = b'{"time": "10:01"}'
    assert [secure.request("POST", "/api/clock", body.ljust(size))[0] for size in (256, 257)] == [200, 413]


def test_send_over_tls(secure, pems):
    command = [CURBGATE, "send", "buy", "1", SERIES, "--price=1.50", "--client=A", f"--password={PASSWORD}"]
    command += [f"--address=127.0.0.1:{secure.fix_port}", f"--ca={pems}/ca", f"--certificate={pems}/a"]
    sent = subprocess.run(command, capture_output=True, text=True)
    assert sent.returncode == 0, sent.stderr


async def test_https_and_a_hard_file_limit_below_the_connection_cap(tmp_path, pems):
    gateway = Gateway(tmp_path, tls_settings("http", pems))
    gateway.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (512, 512)))
    try:
        address = f"https://127.0.0.1:{gateway.http_port}"
        assert (await Operator(address, TOKEN, tls=tls_context(pems / "ca")).status())["session"] == "rth"
        with pytest.raises(ClientError, match="not trusted"):
            await Operator(address, TOKEN).status()
        assert gateway.events("the open-file limit caps connections")[0]["connections"] == 256
    finally:
        gateway.kill()


def test_a_thousand_clients_log_on_under_a_low_soft_file_limit(tmp_path):
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= hard < 2048:
        pytest.skip("the hard limit on open files is too low")
    names = [f"F{number}" for number in range(1000)]
    gateway = Gateway(tmp_path, {f"clients.{name}.password": PASSWORD for name in names})
    with ExitStack() as cleanup:
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2048), hard))
        cleanup.callback(resource.setrlimit, resource.RLIMIT_NOFILE, (soft, hard))
        gateway.start(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (256, hard)))
        cleanup.callback(gateway.kill)
        socks = [cleanup.enter_context(dial(gateway)) for _ in names]
        for name, sock in zip(names, socks, strict=True):
            sock.sendall(message(name))
        assert all(b"\x0135=A\x01" in sock.recv(4096) for sock in socks)
        assert gateway.metric("curbgate_client_connected") == 1000
