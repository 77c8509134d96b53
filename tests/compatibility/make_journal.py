"""Writes a sample journal in today's format: `python -m tests.compatibility.make_journal NEW_FOLDER`.

A committed sample stands for a user's data, so it is never made again. A new format gets a new folder.
"""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.fix.messages import SPREAD, VERTICAL, pairs
from tests.orders.rig import Rig

GTC = {59: 1}


def trade(rig):
    a, b = rig.firm("A"), rig.firm("B")
    a.order("MOVED", "buy", 5, "0.95", GTC)
    a.order("PARTIAL", "buy", 10, "1.00", GTC)
    a.order("SECOND", "buy", 3, "1.00", GTC)
    a.replace("THIRD", "MOVED", 5, "1.00")  # the oldest order, but behind the others in the queue
    a.order("DAY", "buy", 1, "0.50")
    a.send("AB", pairs("|".join([SPREAD.replace("-1.25", "1.25"), "59=1|555=2", *VERTICAL])))
    a.order("PAR", "buy", 7, "2.00", GTC | {22303: "D", 22100: "W001"}, name="SPXW221118P4000")
    b.order("SELL1", "sell", 4, "1.00")
    rig.move_clock("2022-10-13T11:30")  # a new trading day: a snapshot, and a segment after it
    a.order("FOURTH", "buy", 2, "1.00", GTC)
    a.drop()
    b.order("SELL2", "sell", 1, "1.00")  # A is away, so its report of this fill stays unsent


def main(target):
    with TemporaryDirectory() as scratch:
        rig = Rig(Path(scratch))
        trade(rig)
        rig.close()
        shutil.copytree(rig.core.config.data_dir, target, ignore=shutil.ignore_patterns("*.lock"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
