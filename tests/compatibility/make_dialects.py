"""Writes `dialects`, a journal with kept fields, old ClOrdIDs, a complex instrument and a group's lockout.

Run `python -m tests.compatibility.make_dialects NEW_FOLDER`. The committed sample is never made again.
"""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.fix.firms import NOW, firm, legs, speaking
from tests.orders.rig import Rig

SETTINGS = speaking("A", "cboe") | speaking("B", "standard", "4.4")


def trade(rig):
    a, b = firm(rig, "A"), firm(rig, "B")
    a.limit("FIRST", "59=1|439=123|440=MM1|7699=4")
    a.replace("SECOND", "FIRST", 10, "1.01", {60: NOW[3:], 40: 2})
    a.replace("THIRD", "SECOND", 10, "1.02", {60: NOW[3:], 40: 2})
    (definition,) = a.say("c", f"11=INSTRUMENT|{NOW}|167=MLEG|{legs()}")
    rig.move_clock("2022-10-13T10:00")  # a new trading day: a snapshot, and a segment after it
    a.say("F", f"11=LOCK|{NOW}|7700=AML|7699=5")
    b.limit("OFFER", "54=2|44=2.00|526=SECONDARY")
    print(definition[55], a.next_out, b.next_out)


def main(target):
    with TemporaryDirectory() as scratch:
        rig = Rig(Path(scratch), SETTINGS)
        trade(rig)
        rig.close()
        shutil.copytree(rig.core.config.data_dir, target, ignore=shutil.ignore_patterns("*.lock"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
