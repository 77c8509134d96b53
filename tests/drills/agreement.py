"""Compare what the firms were told with the gateway's journal and the book's.

An order is known everywhere by its Account(1), so nothing rests on the gateway's own mapping of names.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import msgspec

from gateway.journal import read_records
from gateway.journal.tables import ORDERS
from gateway.orders.rows import OrderRow
from tests.drills.judge import judge
from tests.drills.wire import decode

_STATUSES = {"0": "open", "1": "open", "5": "open", "2": "filled", "4": "cancelled", "8": "rejected"}


class State(NamedTuple):
    status: str
    quantity: int
    filled: int
    leaves: int


class Journal(NamedTuple):
    states: dict  # by Account: the last state of each order that bears it
    arrivals: Counter  # by Account: NewOrderSingles taken, a resend under the same number counting once
    rejects: list  # of messages, in or out


class Evidence(NamedTuple):
    histories: list
    gateway: Journal
    book: Journal


def read_journal(data_dir):
    rows, arrivals, rejects = {}, set(), []
    for record in read_records(data_dir):
        rows |= {key: row for key, row in record.changes.get(ORDERS, {}).items() if row is not None}
        for traffic in record.traffic:
            orders = [decode(frame) for frame in traffic.inbound if b"\x0135=D\x01" in frame]
            arrivals.update((order[1], order[34]) for order in orders)
            frames = (*traffic.inbound, *traffic.outbound)
            rejects += [frame for frame in frames if b"\x0135=3\x01" in frame or b"\x0135=j\x01" in frame]
    states = defaultdict(list)
    for row in msgspec.convert(list(rows.values()), list[OrderRow]):
        states[row.terms.account].append(State(row.status.value, row.terms.quantity, row.filled, row.leaves))
    return Journal(dict(states), Counter(account for account, _ in arrivals), rejects)


def last_reports(histories):
    """By Account, leaving out the answers to status requests."""
    last = {}
    for history in histories:
        messages = {int(message[34]): message for message in map(decode, history.received)}
        for _, message in sorted(messages.items()):
            if message[35] == "8" and message[20] != "3":
                last[message[1]] = message
    return last


def compare(evidence):
    """The judge's verdict on the firms' histories, with whatever the journals add to it."""
    histories, gateway, book = evidence
    faults, counts = verdict = judge(histories)
    reports = last_reports(histories)
    for name, report in reports.items():
        told = State(_STATUSES[report[39]], int(report[38]), int(report[14]), int(report[151]))
        at_gateway, at_book = _lives(gateway, name), _lives(book, name)
        text = report.get(58, "")
        expected = [] if told.status == "rejected" else [told]
        if not expected and "book_unavailable" in text:
            counts["orders refused as book_unavailable"] += 1
            if at_book:
                faults.append(f"{name} was refused as book_unavailable, but lived at the book: {at_book}")
        if at_gateway == at_book == expected:
            counts["orders that all three agree on"] += 1
        else:
            faults.append(f"{name}: the firm has {told}, the gateway {at_gateway} and the book {at_book}")
        counts["orders cancelled on disconnect"] += told.status == "cancelled" and ": disconnect: " in text
    faults += [f"{name} reached the book {times} times" for name, times in book.arrivals.items() if times > 1]
    for side, journal in (("gateway", gateway), ("book", book)):
        faults += [f"the {side} has {name}, which no firm knows" for name in journal.states.keys() - reports]
        faults += [f"the {side} journaled a reject: {frame}" for frame in journal.rejects]
    return verdict


def _lives(journal, name):
    return [state for state in journal.states.get(name, ()) if state.status != "rejected"]
