"""The judge passes a true history from the real core, and fails each way of doctoring it."""

import pytest

from tests.drills.judge import History, judge
from tests.drills.wire import limit_order

REQUESTS = [
    ("D", limit_order("rests", "sell", 5, "1")),
    ("D", limit_order("takes", "buy", 2, "1")),
    ("G", {11: "grown", 41: "rests", 38: 6, 44: "1"}),
    ("H", {11: "grown"}),
    ("H", {11: "takes"}),
]


@pytest.fixture
def messages(rig):
    firm = rig.firm("A")
    reports = [report for request in REQUESTS for report in firm.send(*request)]
    return [{35: "A", 34: "1"}, *(dict(report.fields) for report in reports)]


def faults(messages, requests=REQUESTS):
    frames = ["".join(f"{tag}={value}\x01" for tag, value in each.items()).encode() for each in messages]
    return "\n".join(judge([History("A", requests, frames)]).faults)


def find(messages, cl_ord_id, exec_type, trans_type="0"):
    (found,) = (
        m for m in messages if (m.get(11), m.get(150), m.get(20)) == (cl_ord_id, exec_type, trans_type)
    )
    return found


def test_a_true_history_passes_with_its_resends(messages):
    assert (
        faults([*messages, {35: "4", 34: 1, 36: 2}, *(m | {43: "Y", 52: "later"} for m in messages[1:])])
        == ""
    )


def test_an_unanswered_order(messages):
    assert "lost was answered 0 times" in faults(messages, [*REQUESTS, ("D", {11: "lost"})])


@pytest.mark.parametrize(
    ("target", "change", "fault"),
    [
        (("takes", "0"), {34: 9, 17: "new", 37: "new"}, "takes was answered 2 times"),
        (("takes", "0"), {34: 9, 17: "new", 37: "new", 11: "ghost"}, "never sent"),
        (("takes", "0"), {34: 9, 17: "new"}, "its one acceptance"),
        (("takes", "2"), {34: 9}, "names 2 reports"),
        (("takes", "2"), {34: 9, 17: "new"}, "came back after it had finished"),
        (("rests", "1"), {34: 9, 17: "new"}, "has CumQty 2 but fills of 4"),
        (("takes", "2"), {}, "without PossDupFlag"),
        (("takes", "2"), {43: "Y", 31: "2"}, "carries two messages"),
        (("takes", "0"), {35: "4", 36: 4}, "report 3 was gap-filled"),
    ],
)
def test_an_added_message(messages, target, change, fault):
    assert fault in faults([*messages, find(messages, *target) | change])


@pytest.mark.parametrize(
    ("target", "change", "fault"),
    [
        (("takes", "2"), {31: "1.01"}, "bought and sold differ"),
        (("grown", "1", "3"), {151: "3"}, "the status of order 1"),
        (("grown", "1", "3"), {37: "NONE"}, "the status of order 1 is None"),
        (("takes", "2", "3"), {37: "NONE"}, "1 finished orders are unknown"),
    ],
)
def test_an_altered_message(messages, target, change, fault):
    find(messages, *target).update(change)
    assert fault in faults(messages)


@pytest.mark.parametrize(("change", "fault"), [({}, "1 finished orders"), ({14: "1"}, "the status of order")])
def test_a_status_with_only_totals(messages, change, fault):
    status = find(messages, "takes", "2", "3")
    del status[38]
    status.update(change)
    assert fault in faults(messages)


def test_a_lost_fill(messages):
    messages.remove(find(messages, "rests", "1"))
    found = faults(messages)
    assert all(
        fault in found for fault in ("never came", "CumQty 2 but fills of 0", "bought and sold differ")
    )
