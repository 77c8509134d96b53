"""Two of our engines over loopback sockets."""

import asyncio
import socket
from contextlib import asynccontextmanager
from dataclasses import replace

import pytest
import trustme

from sessions import Engine, Limits, MemoryHistory, Server, client_context, server_context
from tests.sessions.dialing import Firm, Listener, firm_config, until
from tests.sessions.rig import SECOND, order, soh
from tests.sessions.transport.test_server import on_both_loops

HOST = "127.0.0.1"


@asynccontextmanager
async def accepting(tls=None, certificate_name=None, **limits):
    app, history = Listener(), MemoryHistory()
    engine = Engine(app, history, Limits(**limits))
    config = firm_config(initiator=False, certificate_name=certificate_name)
    session = engine.add_session(replace(config, sender_comp_id="VENUE", target_comp_id="FIRM"))
    server = Server(engine, history.store)
    try:
        yield server, session, app, await server.listen(HOST, 0, tls)
    finally:
        await server.shutdown()


@on_both_loops
async def test_two_large_backlogs_cross_even_when_the_link_is_cut():
    cl_ord_ids = [str(number) for number in range(2000)]
    bodies = [
        f"{order(cl_ord_id)}58={'x' * 4000}|" for cl_ord_id in cl_ord_ids
    ]  # 8 MB, more than the sockets hold
    async with accepting(max_backlog_bytes=1000) as (server, session, venue, port), Firm() as firm:
        firm.send("D", *bodies)
        server.open_batch()
        for body in bodies:
            session.send("D", soh(body))
        held_at_recovery = []
        firm.app.on_recovered = lambda _: held_at_recovery.append(
            (len(firm.app.messages), len(venue.messages))
        )
        firm.server.keep_connected(firm.session, HOST, port)
        await until(lambda: venue.messages)
        server.open_batch()
        session.link.abort("operator", "")
        await until(lambda: held_at_recovery)
        assert held_at_recovery == [(2000, 2000)]
        assert firm.app.events == ["logon", "logon"]
        for app in (venue, firm.app):
            assert [fields[11] for fields in app.messages] == cl_ord_ids


def test_the_back_off_doubles_to_its_cap(monkeypatch):
    delays_s, sleep = [], asyncio.sleep

    async def run():
        async with Firm() as firm:

            async def record(delay_s):
                delays_s.append(delay_s)
                if len(delays_s) == 7:
                    firm.server.engine.remove_session("FIRM")
                    done.set()
                await sleep(0)

            done = asyncio.Event()
            monkeypatch.setattr(asyncio, "sleep", record)
            firm.server.keep_connected(firm.session, HOST, port)
            await asyncio.wait_for(done.wait(), 20)
            monkeypatch.undo()
        return firm

    with socket.socket() as deaf:
        deaf.bind((HOST, 0))
        port = deaf.getsockname()[1]
        firm = asyncio.run(run())
    assert delays_s == [0.1, 0.2, 0.4, 0.8, 1.6, 2, 2]
    assert firm.app.failures == [f"cannot connect to {HOST}:{port}: Connection refused"] * 7
    assert firm.session.next_out == 1


@on_both_loops
async def test_a_silent_peer_times_out():
    for tls, cause in [(client_context(), "timed out after 0.2 s"), (None, "logon_timeout")]:
        with socket.create_server((HOST, 0)) as silent:
            connect_timeout_ns = SECOND // 5 if tls else 20 * SECOND
            async with Firm(connect_timeout_ns=connect_timeout_ns, logon_timeout_ns=1) as firm:
                firm.server.keep_connected(firm.session, HOST, silent.getsockname()[1], tls)
                await until(lambda: firm.app.failures)
                assert cause in firm.app.failures[0]


@on_both_loops
async def test_a_disabled_initiator_waits_and_a_shutdown_logs_out():
    async with accepting() as (_, _, venue, port):
        async with Firm() as firm:
            firm.session.disabled = True
            firm.server.keep_connected(firm.session, HOST, port)
            await until(lambda: firm.server.batch_number > 1)
            assert firm.session.next_out == 1
            firm.session.disabled = False
            await until(lambda: "recovered" in firm.app.events)
        assert (venue.logouts, firm.app.logouts, firm.app.failures) == (["peer_logout"], ["shutdown"], [])


@pytest.fixture(scope="module")
def pems(tmp_path_factory):
    folder, ca = tmp_path_factory.mktemp("pems"), trustme.CA()
    ca.cert_pem.write_to_path(folder / "ca")
    leaves = {
        "venue": ca.issue_cert(HOST),
        "firm": ca.issue_cert("firm.example"),
        "forged": trustme.CA().issue_cert(HOST),
    }
    for name, leaf in leaves.items():
        leaf.private_key_and_cert_chain_pem.write_to_path(folder / name)
    return folder


@pytest.mark.parametrize(
    ("theirs", "ours", "cause"),
    [
        ("venue", "firm", None),
        ("venue", None, "check the CompIDs and credentials"),
        ("firm", "firm", "IP address mismatch"),
        ("forged", "firm", "not trusted"),
    ],
)
def test_tls_proves_both_ends(pems, theirs, ours, cause):
    async def run():
        tls = server_context(pems / theirs, pems / theirs, pems / "ca")
        async with accepting(tls, "firm.example") as (_, _, venue, port), Firm() as firm:
            identity = ours and pems / ours
            firm.server.keep_connected(
                firm.session, HOST, port, client_context(pems / "ca", identity, identity)
            )
            await until(lambda: firm.app.failures or "recovered" in firm.app.events)
            assert venue.events == ([] if cause else ["logon"])
            assert (cause in firm.app.failures[0]) if cause else not firm.app.failures
            assert (firm.session.next_out > 1) == (theirs == "venue")  # no Logon goes to an unproved peer

    asyncio.run(run())


def test_half_an_identity_is_refused(pems):
    with pytest.raises(ValueError, match="both a certificate and its key"):
        client_context(pems / "ca", pems / "firm")
