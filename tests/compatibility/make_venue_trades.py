"""Writes `venue_trades`, the journal of a gateway that has traded at a downstream book.

Only the first release (commit a171d69) writes its rows this way, so run this file with that code on
PYTHONPATH: `python make_venue_trades.py NEW_FOLDER`. The committed sample is never made again.
"""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from gateway.model.route import Route
from tests.downstream.conftest import Broker
from tests.downstream.venue import book_settings
from tests.market.markets import series
from tests.orders.rig import CALL, Rig


def trade(broker):
    venue = broker.venue
    venue.fill(broker.working("YESTERDAY"), 10, "1.00", 10, 0, {17: "T1"})
    broker.rig.move_clock("2022-10-13T10:00")
    broker.firm.read()
    live = broker.working("LIVE", tags={59: 1})
    venue.fill(live, 4, "1.00", 4, 6, {17: "T2"})
    venue.report(live, "1", tags={20: 2, 17: "T3", 19: "T2", 32: 4, 31: "0.90", 14: 4, 151: 6})
    legs = [(555, 2)]
    for name, side in ((CALL, 1), ("XYZ221118C55", 2)):
        legs += [(654, side), (600, series(name).osi), (623, 1), (624, side), (564, "O")]
    broker.firm.send("AB", [(11, "SPREAD"), (38, 2), (40, 2), (44, "1.00"), (47, "F"), *legs])
    spread = venue.take("AB")
    venue.fill(spread, 2, "1.00", 2, 0, {17: "T4", 442: 3})
    venue.fill(spread, 2, "2.50", 2, 0, {17: "T5", 442: 2, 654: 1})
    venue.fill(spread, 2, "1.50", 2, 0, {17: "T6", 442: 2, 654: 2})
    print(live[11], spread[11], broker.firm.next_out, venue.next_out, venue.next_in)


def main(target):
    assert "traded_on" not in Route.__struct_fields__, "this is not the first release"
    with TemporaryDirectory() as scratch:
        rig = Rig(Path(scratch), book_settings())
        trade(Broker(rig))
        rig.close()
        shutil.copytree(rig.core.config.data_dir, target, ignore=shutil.ignore_patterns("*.lock"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
