"""A firm's orders and positions, known from its reports alone. Each report must follow from the last."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal

from tests.simulation import wire
from tests.simulation.violation import Violation, require

_SERIES_TAGS = ("55", "200", "205", "201", "202")
_RESTATEMENTS = {"1": "orders carried", "3": "prices adjusted", "5": "decrements"}


@dataclass
class Entry:
    cl_ord_id: str
    quantity: int
    filled: int
    leaves: int


class Blotter:
    def __init__(self, counts):
        self.orders = {}  # by OrderID
        self.seen = set()
        self.unanswered = set()
        self.contracts = Counter()  # bought less sold, by series
        self.premium = Counter()
        self._asked = set()
        self._answered = set()
        self._counts = counts

    def expect_answer(self, cl_ord_id):
        self._asked.add(cl_ord_id)
        self.unanswered.add(cl_ord_id)

    def stop_waiting(self):
        """After a reset, a request that had not arrived never will."""
        self.unanswered.clear()

    def take(self, report):
        key = wire.report_key(report)
        if key in self.seen:
            require(report.get("97") == "Y", "report doubled", report)
            return
        self.seen.add(key)
        if "97" in report:
            self._counts["reports carried over a reset"] += 1
        kind = "status" if report.get("20") == "3" or report.get("150") == "I" else report.get("150")
        if report["35"] == "b":
            self._answer(report, "bulk acknowledgements")
        elif report["35"] == "9" or kind == "8":
            self._answer(report, "refusals")
        elif kind == "0":
            self._open(report)
        elif report.get("442") == "2":
            self._trade(report, "leg fills")
        else:
            require(report["37"] in self.orders, "report on an unknown order", report)
            self._update(self.orders[report["37"]], kind, report)

    def _open(self, report):
        self._answer(report, "orders accepted")
        require(report["37"] not in self.orders, "OrderID reused", report)
        self.orders[report["37"]] = Entry(report["11"], int(report["38"]), 0, int(report["38"]))

    def _update(self, entry, kind, report):
        require(entry.leaves > 0 or kind == "status", "report on a finished order", entry, report)
        if kind in ("1", "2", "F"):
            entry.filled += int(report["32"])
            entry.leaves -= int(report["32"])
            excess = Decimal(report["31"]) - Decimal(report.get("44", report["31"]))
            require(excess <= 0 if report["54"] == "1" else excess >= 0, "fill beyond the limit", report)
            if report.get("442") != "3":
                self._trade(report, "fills")
        elif kind == "4":
            entry.leaves = 0
            if "41" in report:
                self._answer(report, "cancels")
            else:
                self._counts["unsolicited cancels"] += 1
        elif kind == "5":
            self._answer(report, "replaces")
            entry.leaves += int(report["38"]) - entry.quantity
            entry.cl_ord_id, entry.quantity = report["11"], int(report["38"])
        elif kind == "D":
            self._restate(entry, report)
        elif kind != "status":
            raise Violation("unknown kind of report", report)
        stated = int(report["14"]), int(report["151"])
        require(stated == (entry.filled, entry.leaves), "fill lost or doubled", entry, report)

    def _restate(self, entry, report):
        tally, lost = _RESTATEMENTS[report["378"]], entry.quantity - int(report["38"])
        require(lost > 0 if tally == "decrements" else lost == 0, "size restated wrongly", entry, report)
        entry.quantity -= lost
        entry.leaves -= lost
        self._counts[tally] += 1

    def _answer(self, report, tally):
        """The gateway names each bid and offer, starting with its message's QuoteID."""
        cl_ord_id = report.get("11") or report["117"]
        require(cl_ord_id.partition(":")[0] in self._asked, "answer to nothing", report)
        require(cl_ord_id not in self._answered, "request answered twice", report)
        self._answered.add(cl_ord_id)
        self.unanswered.discard(cl_ord_id)
        self._counts[tally] += 1

    def _trade(self, report, tally):
        series = tuple(report[tag] for tag in _SERIES_TAGS)
        bought = int(report["32"]) * (1 if report["54"] == "1" else -1)
        self.contracts[series] += bought
        self.premium[series] += bought * Decimal(report["31"])
        self._counts[tally] += 1
