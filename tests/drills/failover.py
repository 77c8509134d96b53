"""Strike a loaded cluster in containers again and again: python -m tests.drills.failover --rounds 20."""

import argparse
import random
import time
from collections import Counter
from contextlib import ExitStack
from functools import partial

from deploy.harness.checks import HarnessError
from deploy.harness.images import add_images_option, base_images
from deploy.harness.stack import CLUSTER_FILE, interrupt_on_signals, run
from tests.drills import timings
from tests.drills.containers import FIX, GATEWAYS, SERVERS, private_cluster
from tests.drills.judge import judge
from tests.drills.kills import announce
from tests.drills.load import Load
from tests.drills.waiting import wait_until
from tests.drills.witness import Witness, double_leaders, put_to_the_deposed

FIRMS, WITNESSES = "ABC", "VW"
_NETWORKS = {timings.CUT: ("journal", "front"), timings.CUT_FROM_NATS: ("journal",)}
_REDIAL_S = 0.1  # the proxy accepts and closes while nobody leads
_POLL_S = 0.2
_OVERLAP_S = 0.5  # of orders to both the old leader and the new, before healing


class Drill:
    def __init__(self, cluster, load, witnesses, rng):
        self.counts = Counter()
        self._cluster = cluster
        self._load = load
        self._witnesses = witnesses
        self._rng = rng

    def play(self, number, fault):
        leader, stream_leader = self.await_health()
        followers = [server for server in SERVERS if server != stream_leader]
        servers = {
            timings.KILL_STREAM_LEADER: stream_leader,
            timings.KILL_REPLICA: self._rng.choice(followers),
        }
        victim = servers.get(fault, leader)
        time.sleep(self._rng.uniform(0.2, 1))

        struck_at = time.monotonic()
        heal = self._strike(fault, victim)
        try:
            self.counts["requests caught in flight"] += len(self._load.in_flight())
            self._await_trading()
            outage_s = time.monotonic() - struck_at
            time.sleep(_OVERLAP_S)
        finally:
            heal()

        successor, _ = self.await_health()
        self.counts["takeovers"] += successor != leader
        if victim == leader:
            assert successor != leader, f"{leader} still leads, so round {number} tested no takeover"
            self._witnesses[leader].redial(self._cluster.port(leader, FIX))
        return timings.Round(number, fault, victim, outage_s)

    def await_health(self):
        """Returns the leading gateway and the stream's leader, once all is whole and everyone trades."""
        cluster, since = self._cluster, time.monotonic()
        wait_until(lambda: all(map(cluster.is_sound, SERVERS)), "three sound NATS servers", _POLL_S)
        stream_leader = wait_until(cluster.stream_leader, "three level replicas", _POLL_S)
        leader = wait_until(self._sole_leader, "one leader and one standby", _POLL_S)
        wait_until(partial(self._witnesses[leader].was_answered, since), f"{leader} to answer its witness")
        self._await_trading()
        return leader, stream_leader

    def probes(self):
        return [probe for witness in self._witnesses.values() for probe in witness.probes]

    def _sole_leader(self):
        """Two leaders might never become one, so say so now."""
        if faults := double_leaders(self.probes()):
            raise AssertionError("\n".join(faults))
        return self._cluster.leader()

    def _strike(self, fault, victim):
        """Returns what heals it."""
        cluster = self._cluster
        if fault == timings.FREEZE:
            cluster.docker("pause", victim)
            return partial(cluster.docker, "unpause", victim)
        if fault in (timings.KILL, timings.CUT):
            self._witnesses[victim].port = None  # the engine takes it back
        if fault in _NETWORKS:
            cluster.disconnect(victim, _NETWORKS[fault])
            return partial(cluster.connect, victim, _NETWORKS[fault])
        cluster.docker("kill", victim)
        return partial(cluster.docker, "start", victim)

    def _await_trading(self):
        """Until every firm has an answer to a request that it has not yet made."""
        marks = {trader: trader.newest_request for trader in self._load.traders}

        def all_trade():
            self._load.in_flight()  # raises if a firm has failed
            return all(trader.newest_answered > mark for trader, mark in marks.items())

        wait_until(all_trade, "every firm to trade again")


def drill(cluster, faults, seed):
    """Returns the rounds, the counts of what was done, and the verdict."""
    proxy_port = cluster.port("haproxy", FIX)

    def paced_port():
        time.sleep(_REDIAL_S)
        return proxy_port

    with ExitStack() as cleanup:
        witnesses = {
            node: cleanup.enter_context(Witness(node, firm, cluster.port(node, FIX)))
            for node, firm in zip(GATEWAYS, WITNESSES, strict=True)
        }
        load = cleanup.enter_context(Load(FIRMS, paced_port, seed, window=4, pause_s=0.05))
        game, rounds = Drill(cluster, load, witnesses, random.Random(seed)), []
        print("Round  Fault                     Victim    Until all firms trade again", flush=True)
        for number, fault in enumerate(faults, 1):
            rounds.append(game.play(number, fault))
            print(rounds[-1], flush=True)
        histories = load.finish()

    counts, verdict = game.counts, judge(histories)
    for trader in load.traders:
        counts.update(trader.firm.counts)
    probes = game.probes()
    late = put_to_the_deposed(probes)
    counts["orders put to a deposed leader"] = len(late)
    counts["of those, acknowledged"] = sum(probe.acknowledged_at is not None for probe in late)
    if timings.FREEZE in faults and not late:
        verdict.faults.append("no witness reached a deposed leader, so two leaders would have gone unseen")
    verdict.faults.extend(double_leaders(probes) + timings.too_slow(rounds))
    return rounds, counts, verdict


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1, help="fixes the choices, but not the scheduler")
    add_images_option(parser)
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be positive")
    interrupt_on_signals()
    try:
        run("docker", "version")
        with private_cluster(base_images(options.images, CLUSTER_FILE), FIRMS + WITNESSES) as cluster:
            rounds, counts, verdict = drill(cluster, timings.plan(options.rounds), options.seed)
    except (HarnessError, AssertionError) as error:
        raise SystemExit(f"FAILED: {error}") from None
    except KeyboardInterrupt:
        raise SystemExit("Interrupted") from None
    print("\nThe worst of each fault", *timings.worst(rounds), "", sep="\n")
    announce(counts, verdict)


if __name__ == "__main__":
    main()
