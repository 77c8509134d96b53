"""Seeded and quick by default. `FUZZ_EXAMPLES=20000 pytest tests/fuzz --timeout=0` explores at random."""

import os

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

_EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 0))

ROUNDS = max(1, _EXAMPLES // 200)  # for tests that draw 200 examples from each seed

fuzz = settings(
    max_examples=_EXAMPLES or 30,
    derandomize=not _EXAMPLES,
    deadline=None,
    database=None,
    print_blob=True,
    suppress_health_check=list(HealthCheck),
)


def splices(pieces):
    """Edits for `spliced`, which insert these pieces or arbitrary bytes."""
    inserted = st.sampled_from(pieces) | st.binary(max_size=8)
    return st.lists(st.tuples(st.integers(0, 2000), st.integers(0, 8), inserted), min_size=1, max_size=4)


def spliced(data, edits):
    for start, removed, inserted in edits:
        start %= len(data) + 1
        data = data[:start] + inserted + data[start + removed :]
    return data
