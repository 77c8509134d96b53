"""Builds small journals on real files."""

import subprocess
import sys

from gateway.journal import FileJournal, TrafficRow
from tests.checkout import ROOT

DAY = 20221012


def opened(data_dir, **options):
    journal = FileJournal.open(data_dir, **{"sync": False, "inline_snapshots": True, **options})
    journal.recover()
    return journal


def recovered(data_dir, **options):
    with FileJournal.open(data_dir, **{"sync": False, **options}) as journal:
        return journal.recover()


def message(seq):
    return b"8=FIX.4.2\x0134=%d\x01" % seq


def messages(first, last):
    return [(seq, message(seq)) for seq in range(first, last + 1)]


def traffic(first, last, session="FIRM", epoch=0):
    return TrafficRow(session, [b"in"], epoch, first, [text for _, text in messages(first, last)])


def append_order(journal, n, day=DAY):
    """Batch `n` sends message n, opens order n and closes order n - 3."""
    journal.append(n, -n, day, [traffic(n, n)], {"orders": {n: f"order {n}", n - 3: None}}, [])


def orders_after(n):
    return {key: f"order {key}" for key in range(max(1, n - 2), n + 1)}


def write_days(data_dir, days, per_day=2, opener=opened, **options):
    with opener(data_dir, **options) as journal:
        for n in range(1, days * per_day + 1):
            append_order(journal, n, DAY + (n - 1) // per_day)


def segments(data_dir):
    return sorted(data_dir.glob("*.segment"))


def snapshots(data_dir):
    return sorted(data_dir.glob("*.snapshot"))


def numbers(paths):
    return [int(path.stem) for path in paths]


def contents(data_dir):
    return {path.name: path.read_bytes() for path in data_dir.iterdir()}


def flipped(data, offset):
    return data[:offset] + bytes([data[offset] ^ 0x40]) + data[offset + 1 :]


def child(program, data_dir):
    """A second process running `program`, with these helpers and `data_dir` in scope."""
    prelude = "from pathlib import Path\nfrom tests.journal.support import *\ndata_dir = Path(sys.argv[1])\n"
    return subprocess.Popen(
        [sys.executable, "-c", prelude + program, str(data_dir)],
        cwd=ROOT,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
