"""Write a long history through the real core and journal."""

from itertools import islice

from sessions.timestamps import format_timestamp
from tests.drills.wire import encode, limit_order
from tests.orders.rig import Rig

MESSAGES_PER_LIVE_ORDER = 5
BATCH_MESSAGES = 500
_RESTING = ("XYZ221118C00055000", "XYZ221118P00050000")


def requests(messages):
    """Of each ten: two orders that rest, three that trade, two cancelled, and one replace."""
    for turn in range(messages // 10):
        symbol, cents = _RESTING[turn % 2], turn // 2 % 90 + 10
        yield "D", limit_order(f"b{turn}", "buy", 10, f"1.{cents}", symbol)
        yield "D", limit_order(f"s{turn}", "sell", 10, f"2.{cents}", symbol)
        yield "D", limit_order(f"t{turn}", "sell", 2, "2")
        yield "D", limit_order(f"u{turn}", "buy", 1, "2")
        yield "D", limit_order(f"v{turn}", "buy", 1, "2")
        yield "D", limit_order(f"w{turn}", "buy", 5, "1")
        yield "F", {11: f"W{turn}", 41: f"w{turn}"}
        yield "D", limit_order(f"x{turn}", "buy", 5, "1")
        yield "G", {11: f"y{turn}", 41: f"x{turn}", 38: 6, 44: "1.01"}
        yield "F", {11: f"Y{turn}", 41: f"y{turn}"}


def build(folder, messages):
    """Client A sends them all. The journal ends as after a kill, with no orderly stop."""
    rig = Rig(folder)
    link = rig.firm("A").link
    rig.firms.clear()  # its output is drained below, unparsed
    numbered = enumerate(requests(messages), 2)
    while batch := list(islice(numbered, BATCH_MESSAGES)):
        rig.wait(1)
        now = format_timestamp(rig.wall_ns)
        data = b"".join([encode("A", seq, msg_type, fields, now) for seq, (msg_type, fields) in batch])
        rig.batch(lambda data=data: rig.core.engine.receive(link, data))
        while link.has_output:
            link.pull()
            link.written()
    rig.close()
