"""Real gateway processes on three real NATS servers."""

import signal
from contextlib import ExitStack

import pytest

from gateway.journal import verify
from tests.cluster.nodes import Node
from tests.cluster.servers import Server, start_three, until
from tests.downstream.venue import book_settings, gateway_client
from tests.drills.firm import Firm
from tests.drills.wire import limit_order
from tests.journal.support import segments
from tests.ops.metrics.pages import quoted, table
from tests.process import Gateway


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    with ExitStack() as cleanup:
        yield start_three(tmp_path_factory.mktemp("cluster"), cleanup)


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def make_pair(servers, cleanup, tmp_path):
    def make(settings=None):
        nodes = [
            cleanup.enter_context(Node(tmp_path / name, servers, tmp_path.name, settings)) for name in "ab"
        ]
        nodes[0].wait_to_lead()
        return nodes

    return make


class Trader(Firm):
    def __init__(self, name, node, cleanup):
        self.reports = []
        super().__init__(name, self.reports.append)
        cleanup.callback(self.disconnect)
        self.connect(node.fix_port)

    def move_to(self, node):
        self.disconnect()
        self.connect(node.fix_port)
        self.catch_up()

    def order(self, name, *terms):
        self.send([("D", limit_order(name, *terms))])
        return self.answer(name)

    def answer(self, name, count=1):
        while len(found := [report for report in self.reports if report.get(11) == name]) < count:
            self.read()
        return found[count - 1]

    def story(self):
        self.catch_up()
        return [(report[11], report[150]) for report in self.reports if report[35] == "8"]


def test_a_takeover_keeps_orders_places_numbers_halts_and_limits(make_pair, cleanup):
    old, new = make_pair({"clients.A.credit_limit": 1000, "clients.A.cancel_on_disconnect": "all"})
    a, b = Trader("A", old, cleanup), Trader("B", old, cleanup)
    b.order("first", "buy", 1, "1.00")
    a.order("second", "buy", 9, "1.00")
    old.api("POST", "/api/halts", {"class": "SPX"})
    halts = old.api("GET", "/api/halts")

    assert [new.request("GET", path) for path in ("/healthz", "/readyz", "/leaderz", "/api/orders")] == [
        (200, "ok\n"),
        (503, "not ready: standby\n"),
        (503, "not ready: standby\n"),
        (503, '{"error":"standby: ask the leader"}\n'),
    ]
    for node, role in ((old, "leader"), (new, "standby")):
        assert node.metric("curbgate_role", role=role) == node.metric("curbgate_quorum") == 1
        served = node.request("GET", "/metrics")[1]
        for name, kind, *_ in table("operating/monitoring.md", "Cluster metric"):
            assert f"# TYPE {quoted(name)[0]} {kind}\n" in served
    new.settings["clients.D.efids"] = ["DDDD"]
    new.write_config()
    new.process.send_signal(signal.SIGHUP)
    new.wait_for("reloaded")

    old.kill()
    new.wait_to_lead()
    a.move_to(new)
    assert new.api("GET", "/api/halts") == halts and new.request("GET", "/leaderz")[0] == 200
    assert "credit_limit" in a.order("over", "buy", 2, "1.00")[58]
    Trader("D", new, cleanup).order("sale", "sell", 2, "1.00")
    b.move_to(new)
    assert a.story() == [("second", "0"), ("over", "8"), ("second", "1")]
    assert b.story() == [("first", "0"), ("first", "2")]
    before = len(b.received)
    b.ask_for_everything()
    assert sum(b"\x0111=first\x01" in frame for frame in b.received[before:]) == 2


def test_a_frozen_leader_is_fenced_then_stands_by_and_is_handed_the_lead(make_pair, cleanup):
    old, new = make_pair({"clients.A.cancel_on_disconnect": "all"})
    a = Trader("A", old, cleanup)
    a.order("rests", "buy", 1, "1.00")
    old.freeze()
    a.send([("D", limit_order("in doubt", "buy", 1, "1.00"))])
    new.wait_to_lead()
    old.thaw()
    assert a.wire.read_to_end() == []
    assert "another gateway has taken over" in old.wait_for("deposed")["cause"]
    a.move_to(new)
    a.answer("in doubt")
    assert a.story() == [("rests", "0"), ("in doubt", "0")]

    old.wait_for("following", 2)
    assert old.request("GET", "/readyz") == (503, "not ready: standby\n")
    assert new.stop() == 0
    old.wait_to_lead(2)
    assert old.metric("curbgate_live_orders") == old.metric("curbgate_takeovers_total") == 2
    (mirrored,), (written,) = segments(old.data_dir), segments(new.data_dir)
    assert mirrored.read_bytes().startswith(written.read_bytes()) and verify(old.data_dir).records


def test_the_link_to_a_book_carries_on_and_the_grace_period_starts_at_the_takeover(
    make_pair, cleanup, tmp_path
):
    settings = {"clients.A.efids": ["ZZZZ"]} | gateway_client("GATEWAY", ["AAAA", "BBBB"])
    book = cleanup.enter_context(Gateway(tmp_path / "book", settings))
    settings = {"fix.reconnect_grace_s": 1.5, "clients.B.cancel_on_disconnect": "all"}
    old, new = make_pair(settings | book_settings(comp_id="CURBGATE", address=f"127.0.0.1:{book.fix_port}"))
    until(lambda: old.request("GET", "/readyz")[0] == 200)
    a, b = Trader("A", old, cleanup), Trader("B", old, cleanup)
    a.order("fills", "buy", 1, "1.00")
    b.order("abandoned", "buy", 1, "0.50")
    assert len(book.events("logon")) == 1
    old.kill()
    Trader("C", book, cleanup).order("sale", "sell", 1, "1.00")
    new.wait_to_lead()
    assert book.metric("curbgate_live_orders") == 1
    a.move_to(new)
    a.answer("fills", 2)
    assert a.story() == [("fills", "0"), ("fills", "2")]
    until(lambda: book.metric("curbgate_live_orders") == 0)


def test_a_nats_election_deposes_nobody_and_no_quorum_acknowledges_nothing(
    servers, make_pair, cleanup, tmp_path
):
    leader, standby = make_pair()
    a = Trader("A", leader, cleanup)
    name = servers[0].ask(lambda api: api.stream_info(tmp_path.name)).cluster.leader
    first, second, _ = sorted(servers, key=lambda server: server.name != name)
    first.kill()
    cleanup.callback(first.start)
    assert a.order("through an election", "buy", 1, "1.00")[150] == "0"
    assert leader.events("deposed") == standby.events("leading") == []

    standby.kill()
    second.freeze()
    cleanup.callback(second.thaw)
    a.send([("D", limit_order("waits", "buy", 1, "1.00"))])
    until(lambda: leader.request("GET", "/readyz")[1].startswith("not ready: no quorum: "))
    assert leader.request("POST", "/api/halts", {"class": "XYZ"})[0] == 503
    assert (leader.request("GET", "/leaderz")[0], leader.metric("curbgate_quorum")) == (200, 0)
    a.wire.socket.settimeout(0.1)
    with pytest.raises(TimeoutError):
        a.read()
    a.wire.socket.settimeout(30)
    second.thaw()
    assert a.answer("waits")[150] == "0"
    assert a.story() == [("through an election", "0"), ("waits", "0")]


def test_a_leader_cut_off_from_nats_drops_its_firms_and_cancels_nothing(cleanup, tmp_path):
    server = cleanup.enter_context(Server(tmp_path / "nats"))
    settings = {"journal.lease_s": 1, "clients.A.cancel_on_disconnect": "all"}
    node = cleanup.enter_context(Node(tmp_path / "a", [server], "alone", settings))
    node.wait_to_lead()
    a = Trader("A", node, cleanup)
    a.order("rests", "buy", 1, "1.00")
    server.kill()
    assert a.wire.read_to_end() == []
    until(lambda: "standby; no quorum: no NATS server can be reached" in node.request("GET", "/readyz")[1])
    server.start()
    node.wait_to_lead(2)
    a.move_to(node)
    assert a.story() == [("rests", "0")] and node.metric("curbgate_live_orders") == 1
