"""What must be stored, as one record, before any of it is sent."""

from dataclasses import dataclass
from typing import NamedTuple


class Counters(NamedTuple):
    """All that a session needs to carry on after a restart."""

    epoch: int = 0  # how many times the sequence numbers have been reset
    next_in: int = 1
    next_out: int = 1
    unwritten: tuple[tuple[int, int], ...] = ()  # (first, last) numbers that no socket is known to have taken


@dataclass
class Traffic:
    """One session's whole frames within one epoch. `outbound` is consecutive from `first_seq`."""

    session: str
    inbound: list[bytes]
    epoch: int
    first_seq: int
    outbound: list[bytes]


@dataclass
class Batch:
    """Everything that happened since the previous seal. `counters` has the sessions that changed."""

    traffic: list[Traffic]
    counters: dict[str, Counters]
