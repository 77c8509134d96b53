"""Kill a gateway, its book and the link between them: python -m tests.drills.broker --kills 100.

`--dialect` is the link's. The firms speak the default.
"""

import random
import socket
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.drills.agreement import Evidence, compare, read_journal
from tests.drills.killing import Victim
from tests.drills.kills import SETTINGS, announce, option_parser
from tests.drills.load import Load
from tests.drills.relay import Relay
from tests.drills.waiting import await_link, wait_until
from tests.process import PASSWORD, Gateway

# Each pass through these is shuffled. "firm" drops the connection of C, which cancels on disconnect.
ROUNDS = (
    ("gateway",),
    ("book",),
    ("link",),
    ("gateway", "book"),
    ("link", "gateway"),
    ("link", "book"),
    ("link", "firm"),
    ("book", "firm"),
)
_LOSSES = (("out",), ("back",), ("out", "back"))
_RECOVERING_SHARE = 0.2  # of rounds, which do not wait for the last one's recovery
_WARM_UP = 60  # requests from each firm, so that even a short drill has fills and replaces
_BOOK = SETTINGS | {
    "clients.GW.password": PASSWORD,
    "clients.GW.efids": ["AAAA", "BBBB", "CCCC"],
    "clients.GW.cancel_on_disconnect": "none",
    "clients.GW.rate_limit": 0,
}
_GATEWAY = SETTINGS | {
    "book.comp_id": "CURBGATE",
    "book.sender_comp_id": "GW",
    "book.password": PASSWORD,
    "book.answer_timeout_s": 0.2,  # so that status requests cross late answers
    "clients.C.cancel_on_disconnect": "all",
    "fix.reconnect_grace_s": 0,
}


DIALECTS = ("curbgate", "cboe", "standard")


def drill(folder, rounds, rng, dialect="curbgate"):
    """Returns the evidence, and the counts of what was done."""
    counts = Counter()
    version = "4.4" if dialect == "standard" else "4.2"
    theirs = _BOOK | {"clients.GW.dialect": dialect, "clients.GW.fix_version": version}
    ours = _GATEWAY | {"book.dialect": dialect, "book.fix_version": version}
    if dialect == "cboe":  # whose Logon has no password
        theirs["clients.GW.password"] = None
        ours |= {"book.sender_sub_id": "0001", "book.target_sub_id": "TEST"}
    with (
        Gateway(folder / "book", theirs) as book,
        Relay(book.fix_port) as relay,
        Gateway(folder / "gateway", ours | {"book.address": f"127.0.0.1:{relay.port}"}) as gateway,
    ):
        print(f"Build: {gateway.build}; the book's: {book.build}", flush=True)
        victims = {"gateway": Victim(gateway), "book": Victim(book)}
        await_link(gateway)
        with Load("ABC", victims["gateway"].port, rng.random(), window=6, pause_s=0.02) as load:
            wait_until(
                lambda: all(each.newest_answered > _WARM_UP for each in load.traders), "trading to start"
            )
            for targets in rounds:
                if rng.random() > _RECOVERING_SHARE:
                    await_link(gateway)
                time.sleep(rng.uniform(0.02, 0.4))
                _strike(targets, victims, relay, load, rng)
                counts.update(["rounds", *(f"faults of the {target}" for target in targets)])
            load.stop()
            _order_without_a_book(load.traders[0], gateway, victims["book"])
            _drain(load.traders[-1], gateway)
            histories = load.finish()
            gateway.kill()  # before the firms leave, which would cancel more
    counts["bytes lost on the link"] = relay.bytes_lost
    for trader in load.traders:
        counts.update(trader.firm.counts)
    return Evidence(histories, read_journal(gateway.data_dir), read_journal(book.data_dir)), counts


def plan(kills, rng):
    rounds = []
    while len(rounds) < kills:
        rounds += rng.sample(ROUNDS, len(ROUNDS))
    return rounds[:kills]


def _strike(targets, victims, relay, load, rng):
    load.in_flight()  # raises if a firm has failed
    if "link" in targets:
        relay.lose(rng.choice(_LOSSES))
        time.sleep(rng.uniform(0.03, 0.3))
        relay.cut()
    killed = [victims[target] for target in targets if target in victims]
    for victim in killed:
        victim.kill()
    if "firm" in targets and (wire := load.traders[-1].firm.wire) is not None:
        with suppress(OSError):  # it may have closed already
            wire.socket.shutdown(socket.SHUT_RDWR)
    for victim in rng.sample(killed, len(killed)):
        victim.start()


def _order_without_a_book(trader, gateway, book):
    """The rounds may show no such order: a firm whose window is full of lost requests sends none."""
    book.kill()
    await_link(gateway, up=False)
    assert not trader.bid_low()
    book.start()
    await_link(gateway)


def _drain(trader, gateway):
    """Have a disconnect cancel one last order. Once the book has answered that, nothing is in flight."""
    assert trader.bid_low()
    trader.firm.disconnect()
    live_orders = f"/api/orders?client={trader.firm.name}"
    wait_until(lambda: not gateway.api("GET", live_orders)["orders"], "a disconnect to cancel every order")
    trader.firm.connect(gateway.fix_port)


def main():
    parser = option_parser(__doc__, kills=100)
    parser.add_argument("--dialect", choices=DIALECTS, default=DIALECTS[0])
    options = parser.parse_args()
    rng = random.Random(options.seed)
    with TemporaryDirectory() as folder:
        evidence, counts = drill(Path(folder), plan(options.kills, rng), rng, options.dialect)
    announce(counts, compare(evidence))


if __name__ == "__main__":
    main()
