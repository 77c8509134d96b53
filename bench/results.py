"""Medians, spreads and targets, and how they are printed."""

import operator
import statistics
from dataclasses import dataclass, field

_TESTS = {"at least": operator.ge, "at most": operator.le, "under": operator.lt}
# Heading and format of each figure that is printed. The JSON has the others too.
_COLUMNS = {
    "offered": ("offered/s", ",.0f"),
    "rate": ("orders/s", ",.0f"),
    "p50_us": ("p50 µs", ",.0f"),
    "p99_us": ("p99 µs", ",.0f"),
    "p999_us": ("p99.9 µs", ",.0f"),
    "cpu_us": ("CPU µs/order", ",.1f"),
    "generator_cpu": ("generator CPU", ".0%"),
    "log_lines": ("log lines", ",.0f"),
    "snapshots": ("snapshots", ",.0f"),
    "measured_s": ("seconds", ",.1f"),
    "bytes_per_order": ("bytes/order", ",.0f"),
    "peak_mb": ("peak MB", ",.0f"),
}


def spread(values):
    """The range, as a share of the median."""
    middle = statistics.median(values)
    return (max(values) - min(values)) / abs(middle) if middle else 0.0


@dataclass
class Comparison:
    """With no `test`, a ratio that is only reported."""

    name: str
    value: float
    test: str | None = None
    limit: float | None = None

    @property
    def verdict(self):
        if self.test is None:
            return ""
        return "met" if _TESTS[self.test](self.value, self.limit) else "MISSED"

    def __str__(self):
        target = f" (target: {self.test} {self.limit:,g})" if self.test else ""
        return f"{self.verdict:>8}  {self.name}: {self.value:,.2f}{target}"


@dataclass
class Result:
    """`runs` holds, for each contender, the figures of each run. `headline` is shown with its spread."""

    headline: str = "rate"
    runs: dict[str, list[dict]] = field(default_factory=dict)
    comparisons: list[Comparison] = field(default_factory=list)

    def add(self, name, figures):
        self.runs.setdefault(name, []).append(figures)

    def values(self, name, figure):
        return [run[figure] for run in self.runs[name]]

    def median(self, name, figure=None):
        return statistics.median(self.values(name, figure or self.headline))

    def ratio(self, name, other):
        return self.median(name) / self.median(other)

    def compare(self, *terms):
        self.comparisons.append(Comparison(*terms))

    def as_json(self):
        return {
            "medians": {
                name: {key: self.median(name, key) for key in runs[0]} for name, runs in self.runs.items()
            },
            "comparisons": [vars(each) | {"verdict": each.verdict.lower()} for each in self.comparisons],
            "runs": self.runs,
        }

    def __str__(self):
        shown = [key for key in _COLUMNS if any(key in runs[0] for runs in self.runs.values())]
        rows = [["", *(_COLUMNS[key][0] for key in shown)]]
        rows += [[name, *(self._cell(name, key) for key in shown)] for name in self.runs]
        first, *widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
        table = ["  " + name.ljust(first) + "".join(map(str.rjust, cells, widths)) for name, *cells in rows]
        return "\n".join([*table, *map(str, self.comparisons)])

    def _cell(self, name, figure):
        if figure not in self.runs[name][0]:
            return ""
        values = self.values(name, figure)
        text = format(statistics.median(values), _COLUMNS[figure][1])
        return f"{text} ({spread(values):.0%})" if figure == self.headline and len(values) > 1 else text
