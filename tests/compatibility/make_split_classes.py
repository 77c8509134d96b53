"""Writes `split_classes`, a journal in which RUTW, NDXP and ABCW are classes of their own.

Only the first release (commit a171d69) writes such a journal, so run this file with that code on PYTHONPATH:
`python make_split_classes.py NEW_FOLDER`. The committed sample is never made again.
"""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from gateway.market.rows import QuarterRow
from gateway.model.lockout import Lockout, Origin, Scope
from gateway.model.times import MINUTE
from tests.market.markets import series
from tests.orders.rig import Rig
from tests.orders.venue_messages import bulk, entry

RUT, RUTW = "RUT221118C1800", "RUTW221111C1800"
NDX, NDXP = "NDX221118C11000", "NDXP221111C11000"
ABC, ABCW = "ABC221118C50", "ABCW221111C50"
LISTED = [RUT, RUTW, NDX, NDXP, ABC, ABCW]
SETTINGS = {
    "clients.A.appointments": ["RUT", "RUTW"],
    "clients.B.activity_limit": [{"per": "class", "window_ms": 86_400_000, "contracts": 10}],
}
GTC = {59: 1}


def operate(rig, work):
    rig.batch(lambda: (work(), rig.core.timeline.follow_market(), rig.core.manager.settle()))


def kill(rig, scope):
    lockout = Lockout(scope, Origin.OPERATOR, rig.core.market.now_ns, "an operator set a kill switch")
    operate(rig, lambda: rig.core.registry.risk.lockouts.impose(lockout))


def trade(rig):
    a, b, c = rig.firm("A"), rig.firm("B"), rig.firm("C")
    market = rig.core.market
    a.order("FIRST", "buy", 10, "2.00", GTC, name=RUTW)
    a.order("SECOND", "buy", 1, "2.00", GTC, name=RUTW)
    a.order("MONTHLY", "buy", 10, "2.00", GTC, name=RUT)
    a.order("HALTED", "buy", 1, "2.00", GTC, name=NDXP)
    a.order("CHAIN", "buy", 1, "2.00", GTC, name=ABCW)
    c.order("DOOMED", "buy", 1, "1.00", GTC, name=RUT)
    b.order("SELL1", "sell", 4, "2.00", name=RUTW)
    b.order("SELL2", "sell", 3, "2.00", name=RUT)
    kill(rig, Scope("C", "", "RUTW"))
    operate(rig, lambda: market.halts.halt("NDXP"))
    operate(rig, lambda: market.weeklies.add([series("RUTW221021C1800")]))
    operate(rig, lambda: market.weeklies.set_figures(QuarterRow("RUTW", "2022Q3", 1_000_000, 500)))
    rig.move_clock("2022-10-13T09:30")  # a new trading day: a snapshot, and a segment after it
    bulk(a, "Q1", entry("E", (1, "1.00"), (1, "2.50"), RUTW))
    rig.move_clock("2022-10-13T09:31")
    bulk(a, "Q2", entry("E", (1, "1.00"), (1, "2.50"), RUT))
    rig.move_clock("2022-10-13T09:33")
    operate(rig, lambda: market.halts.halt("NDX", 5 * MINUTE))


def main(target):
    with TemporaryDirectory() as scratch:
        rig = Rig(Path(scratch), SETTINGS, listed=LISTED)
        assert rig.core.market.class_name("RUTW") == "RUTW", "this is not the first release"
        trade(rig)
        rig.close()
        shutil.copytree(rig.core.config.data_dir, target, ignore=shutil.ignore_patterns("*.lock"))
        print({name: firm.next_out for name, firm in rig.firms.items()})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
