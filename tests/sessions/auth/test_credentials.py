"""Address lists, certificate names, hashes and the throttle, on the I/O-free engine."""

import hashlib
from base64 import b64encode

import pytest

from sessions import Batch, SessionConfig, hash_password, parse_network
from sessions.auth.hashes import PasswordHash
from tests.sessions.rig import Peer, Rig, order, stock

SALT = b"sixteen bytes..."
KEY = hashlib.scrypt(b"hunter2", salt=SALT, n=1024, r=2, p=1, dklen=32)
TAIL = f"${b64encode(SALT).decode()}${b64encode(KEY).decode()}".replace("=", "")
HASH = f"$scrypt$ln=10,r=2,p=1{TAIL}"


def guarded(limits=None, password="hunter2", **credentials):
    rig = Rig(**(limits or {}))
    rig.engine.add_session(SessionConfig("SAFE", "VENUE", "SAFE", stock(), password, **credentials))
    return rig


def connect(rig, host, name="SAFE"):
    peer = Peer.__new__(Peer)
    peer.rig, peer.name, peer.link = rig, name, rig.engine.connect(f"{host}:1")
    return peer


def attempt(rig, host="192.0.2.1", password="hunter2", name="SAFE", names=()):
    peer = connect(rig, host, name)
    peer.link.certificate_names = frozenset(names)
    peer.send("A", 1, f"98=0|108=30|141=Y|554={password}|")
    return peer


def run_checks(rig):
    checks = rig.engine.take_password_checks()
    for check in checks:
        rig.engine.password_checked(check, check.run())
    rig.commit()
    return len(checks)


@pytest.mark.parametrize(
    ("block", "inside", "outside"),
    [
        ("192.0.2.7", "192.0.2.7", "192.0.2.8"),
        ("192.0.2.0/25", "192.0.2.127", "192.0.2.128"),
        ("192.0.2.0/25", "[::ffff:192.0.2.1]", "[::ffff:192.0.2.200]"),
        ("::ffff:192.0.2.0/121", "192.0.2.127", "192.0.2.128"),
        ("2001:db8::/48", "[2001:db8::1]", "[2001:db8:1::1]"),
        ("fe80::/64", "[fe80::1%eth0]", "unknown"),
    ],
)
def test_an_address_list_admits_only_its_own(block, inside, outside):
    rig = guarded(addresses=(parse_network(block),))
    attempt(rig, outside).expect_close("address_not_allowed")
    assert rig.batches == [Batch([], {})]
    attempt(rig, inside).expect("35=A")


def test_every_credential_must_hold():
    rig = guarded(addresses=(parse_network("192.0.2.1"),), certificate_name="Safe.example")
    attempt(rig, "192.0.2.2", names=["safe.example"]).expect_close("address_not_allowed")
    attempt(rig, names=["other.example"]).expect_close("bad_certificate")
    attempt(rig, password="wrong", names=["safe.example"]).expect_close("bad_password")
    attempt(rig, names=["safe.example"]).expect("35=A")


def test_a_made_hash_is_salted_and_matches_only_its_password():
    text = hash_password("é")
    assert text != hash_password("é")
    assert PasswordHash(text).matches("é".encode())
    assert not any(PasswordHash(HASH).matches(wrong) for wrong in (b"", b"hunter2\0", HASH.encode()))


@pytest.mark.parametrize("cost", ["ln=18,r=8,p=1", "ln=17,r=8,p=2", "ln=9,r=8,p=1", "ln=15,r=8,p=0"])
def test_a_hash_of_unreasonable_cost_is_refused(cost):
    PasswordHash(f"$scrypt$ln=17,r=8,p=1{TAIL}")
    with pytest.raises(ValueError, match="128 MiB"):
        PasswordHash(f"$scrypt${cost}{TAIL}")


def test_input_waits_for_the_hash_while_others_trade():
    rig = guarded(password=HASH)
    peer = connect(rig, "192.0.2.1")
    first, second = peer.frame("D", 2, order("X")), peer.frame("D", 3, order("Y"))
    peer.send_bytes(peer.frame("A", 1, "98=0|108=30|554=hunter2|") + first + second[:30])
    peer.send_bytes(second[30:])
    assert rig.batches[-1] == Batch([], {})
    rig.log_on().send("D", 2, order("W"))
    run_checks(rig)
    peer.expect("35=A", "11=X", "11=Y")
    assert rig.app.orders == ["W", "X", "Y"]


def test_a_proved_password_needs_no_second_hash():
    rig = guarded(password=HASH)
    peer = attempt(rig)
    run_checks(rig)
    peer.send("A", 1, "98=0|108=30|141=Y|554=hunter2|")
    peer.expect("35=A", "35=A")
    peer.drop()
    attempt(rig, password=HASH).expect_close("bad_password")
    attempt(rig).expect("35=A")


def test_held_input_is_bounded():
    peer = attempt(guarded({"max_early_input_bytes": 100}, HASH))
    peer.send_bytes(b"x" * 100)
    assert peer.link.reason is None
    peer.send_bytes(b"x")
    peer.expect_close("too_much_early_input")


def test_hashes_run_two_at_once_and_one_for_each_source():
    rig = guarded(password=HASH)
    peers = [attempt(rig, f"192.0.2.{host}", "wrong") for host in (1, 1, 1, 2, 3)]
    assert [run_checks(rig) for _ in range(4)] == [2, 2, 1, 0]
    assert {peer.link.reason for peer in peers} == {"bad_password"}


def test_hanging_up_does_not_hide_a_failure():
    rig = guarded({"free_logon_failures": 1}, HASH)
    attempt(rig, password="wrong").drop()
    run_checks(rig)
    attempt(rig)
    assert run_checks(rig) == 0


@pytest.mark.parametrize("stored", ["hunter2", HASH])
@pytest.mark.parametrize("host", ["192.0.2.1", "[2001:db8::{}]"])
def test_parallel_guesses_are_slowed_and_a_client_elsewhere_is_not(stored, host):
    rig = guarded(password=stored)
    guesses = [attempt(rig, host.format(number), "wrong") for number in range(1, 40)]
    right_guess = attempt(rig, host.format(40))
    for _ in range(100):
        while run_checks(rig):
            pass
        rig.wait(0.1)
    # Five at once, then after 0.5, 1, 2 and 4 s.
    assert [guess.link.reason for guess in guesses] == ["bad_password"] * 9 + ["too_many_failures"] * 30
    right_guess.expect_close("too_many_failures")
    client = attempt(rig, "198.51.100.1")
    run_checks(rig)
    client.expect("35=A")


def test_a_slowed_source_gets_in_after_its_delay_and_is_forgiven_in_time():
    rig = guarded({"free_logon_failures": 2})
    attempt(rig, password="wrong"), attempt(rig, name="NOBODY")
    peer = attempt(rig)
    rig.wait(0.499)
    peer.expect()
    rig.wait(0.001)
    peer.expect("35=A")
    peer.drop()
    rig.wait(600)
    attempt(rig, password="wrong")
    attempt(rig).expect("35=A")


def test_the_table_of_failing_sources_drops_its_stalest():
    rig = guarded({"free_logon_failures": 1, "max_failing_sources": 2})
    for host in (1, 2, 3):
        attempt(rig, f"192.0.2.{host}", "wrong")
    attempt(rig, "192.0.2.2").expect()
    attempt(rig, "192.0.2.1").expect("35=A")


def test_a_flood_of_connections_displaces_only_its_own():
    rig = guarded({"max_pending_connections": 3})
    client = connect(rig, "198.51.100.1")
    flood = [connect(rig, "192.0.2.1") for _ in range(5)]
    assert [peer.link.reason for peer in flood] == ["too_many_connections"] * 3 + [None] * 2
    assert client.link.reason is None
