"""Every kind of fault, how likely it is, and the count of those that happened."""

from collections import Counter

# The chance at each opportunity. Each seed scales each of them, so some runs lack a fault and some abound.
CHANCES = {
    "split read": 0.25,
    "coalesced read": 0.25,
    "slow reader": 0.02,
    "dropped link": 0.025,
    "half-open link": 0.3,
    "dropped venue link": 0.02,
    "half-open venue link": 0.3,
    "reset logon": 0.3,
    "short write": 0.03,
    "crash": 0.08,
    "market clock jump": 0.06,
    "wall clock jump": 0.025,
}
CRASHES = (
    "crash before write",
    "torn write",
    "torn segment header",
    "failed write",
    "crash in snapshot",
    "crash after write",
    "crash while sending",
)
# These wait for a new segment, so another crash may take their turn.
AT_A_ROLL = ("torn segment header", "crash in snapshot")
# What a run must be seen to have done before its passing means anything.
KINDS = (
    *[kind for kind in CHANCES if kind != "crash"],
    *CRASHES,
    "bytes lost inbound",
    "bytes lost outbound",
    "bytes lost on the venue link",
    "venue crashes",
    "wall clock step back",
    "new trading day",
)


class Crash(BaseException):
    """The process dies here. It is no Exception, so that the gateway cannot tidy up after it."""


class Faults:
    def __init__(self, random):
        self.counts = Counter()
        self._random = random
        self._chances = {kind: chance * random.choice((0, 1, 1, 1, 2)) for kind, chance in CHANCES.items()}

    def due(self, kind):
        """Whether to try the fault now. Whoever injects it counts it."""
        return self._random.random() < self._chances[kind]

    def count(self, kind):
        self.counts[kind] += 1

    def strikes(self, kind):
        """`due` and `count`, for a fault that always takes effect."""
        due = self.due(kind)
        if due:
            self.count(kind)
        return due

    def share_crashes(self):
        """Between two processes, so that both are up often enough to trade."""
        self._chances["crash"] /= 2

    def stop(self):
        self._chances = dict.fromkeys(CHANCES, 0)
