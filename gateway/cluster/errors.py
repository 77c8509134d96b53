"""Failures of NATS and of the lease. Unavailable is worth retrying; a plain JournalError is not."""

from gateway.journal import JournalError


class Unavailable(JournalError):
    """NATS gave no answer that can be used. A publish may have been stored all the same."""


class Unreachable(Unavailable):
    """No server took a connection."""


class OutOfStep(Unavailable):
    """NATS answers, but the mirror finds no place in the stream, at least for now."""


class Deposed(JournalError):
    """This writer may add nothing more to the stream."""
