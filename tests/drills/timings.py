"""The failover drill's faults, and how soon after each the firms must trade again."""

from typing import NamedTuple

AIM_S = 5
# JetStream waits 4 to 9 s before it replaces a stream's leader, and no setting shortens that.
ELECTION_LIMIT_S = 12

KILL, FREEZE = "kill the leader", "freeze the leader"
CUT, CUT_FROM_NATS = "cut the leader off", "cut the leader from NATS"
KILL_REPLICA, KILL_STREAM_LEADER = "kill a NATS follower", "kill the stream's leader"
_TURNS = (KILL, FREEZE, CUT, KILL_STREAM_LEADER, KILL, FREEZE, CUT_FROM_NATS, KILL_REPLICA)


class Round(NamedTuple):
    number: int
    fault: str
    victim: str
    outage_s: float

    @property
    def limit_s(self):
        return ELECTION_LIMIT_S if self.fault == KILL_STREAM_LEADER else AIM_S

    def __str__(self):
        line = f"{self.number:>5}  {self.fault:<26}{self.victim:<10}{self.outage_s:>6.2f} s"
        if self.outage_s > self.limit_s:
            return f"{line}  FAILED: over the limit of {self.limit_s} s"
        if self.outage_s > AIM_S:
            return f"{line}  MISSED the {AIM_S} s aim; this fault's limit is {self.limit_s} s"
        return line


def plan(rounds):
    return [_TURNS[number % len(_TURNS)] for number in range(rounds)]


def worst(rounds):
    """The slowest round of each fault."""
    slowest = {each.fault: each for each in sorted(rounds, key=lambda each: each.outage_s)}
    return [slowest[fault] for fault in dict.fromkeys(_TURNS) if fault in slowest]


def too_slow(rounds):
    return [
        f"round {each.number}: firms waited {each.outage_s:.2f} s, over the limit of {each.limit_s} s"
        for each in rounds
        if each.outage_s > each.limit_s
    ]
