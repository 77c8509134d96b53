"""What a drop-copy firm keeps in place of a blotter."""

from tests.simulation import wire
from tests.simulation.blotter import FILL_KINDS, fill_facts
from tests.simulation.violation import require

READER = "D"


class Copies:
    def __init__(self):
        self.seen = set()
        self.unanswered = set()  # it asks for nothing
        self.fills = {}  # by ExecID

    def stop_waiting(self):
        pass

    def take(self, report):
        key = wire.report_key(report)
        require(key not in self.seen or report.get("97") == "Y", "copy doubled", report)
        self.seen.add(key)
        if report.get("150") in FILL_KINDS and report.get("20") != "3":
            self.fills[key] = fill_facts(report)

    def check(self, blotters, faults):
        fills = {key: facts for blotter in blotters for key, facts in blotter.fills.items()}
        require(self.fills == fills, "drop copy differs", sorted(self.fills.items() ^ fills.items()))
        faults.counts["fills copied"] += len(fills)
