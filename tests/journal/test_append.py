import errno
import os
import random

import msgspec
import pytest

from gateway.journal import FileJournal, JournalError, Record, TrafficRow, read_records, verify
from tests.journal.support import DAY, append_order, opened, orders_after, recovered, segments, traffic


class Order(msgspec.Struct, array_like=True):
    client: str
    quantity: int


def test_a_new_folder_is_empty(back_end, tmp_path):
    state = back_end.recovered(tmp_path / "a" / "b")
    assert (state.empty, state.trimmed_bytes, state.rows("orders", Order)) == (True, 0, {})


def test_changes_fold_in_order(back_end, tmp_path):
    with back_end.opened(tmp_path, sync=True) as journal:
        journal.append(
            1, 2, DAY, [], {"orders": {7: Order("A", 1), "7": Order("B", 2), 8: Order("C", 3)}}, []
        )
        journal.append(3, 4, DAY, [], {"orders": {7: Order("A", 9), 8: None}, "flags": {"x": False}}, [])
    state = back_end.recovered(tmp_path)
    assert (state.empty, state.wall_ns, state.market_ns) == (False, 3, 4)
    assert list(state.rows("orders", Order).items()) == [(7, Order("A", 9)), ("7", Order("B", 2))]
    assert state.rows("flags", bool) == {"x": False}


def test_tools_see_what_was_appended(back_end, tmp_path):
    with back_end.opened(tmp_path) as journal:
        journal.append(1, 2, DAY, [traffic(1, 2)], {"orders": {7: Order("A", 1), 8: None}}, ["halt SPX"])
        assert list(read_records(tmp_path)) == [
            Record(1, 1, 2, DAY, [traffic(1, 2)], {"orders": {7: ["A", 1], 8: None}}, ["halt SPX"])
        ]
        summary = verify(tmp_path)
    assert (summary.records, summary.inbound_messages, summary.outbound_messages) == (1, 1, 2)


def test_a_row_that_does_not_fit_is_named(back_end, tmp_path):
    with back_end.opened(tmp_path) as journal:
        append_order(journal, 1)
    with pytest.raises(JournalError, match="row 1 of journal table 'orders' does not fit"):
        back_end.recovered(tmp_path).rows("orders", Order)


@pytest.mark.parametrize(
    "rows", [{(1, 2): 1}, {b"k": 1}, {True: 1}, {1: object()}, {1: 2**70}, {1: "\ud800"}]
)
def test_a_batch_that_could_not_be_read_back_is_refused(back_end, tmp_path, rows):
    with back_end.opened(tmp_path) as journal:
        append_order(journal, 1)
        with pytest.raises(JournalError, match="cannot encode journal record 2"):
            journal.append(2, 2, DAY, [], {"orders": rows}, [])
        with pytest.raises(JournalError):
            append_order(journal, 2)
    assert back_end.recovered(tmp_path).rows("orders", str) == orders_after(1)


def test_a_batch_of_several_megabytes(back_end, tmp_path):
    large = random.Random(1).randbytes(2**20 + 1)  # each is past NATS's default max_payload
    with back_end.opened(tmp_path) as journal:
        journal.append(1, 1, DAY, [TrafficRow("FIRM", [large], 0, 1, [large])], {"rows": {1: large}}, [])
        assert list(journal.sent("FIRM", 0, 1, 1)) == [(1, large)]
    assert back_end.recovered(tmp_path).rows("rows", bytes) == {1: large}


def test_a_folder_has_one_writer(back_end, tmp_path):
    with back_end.opened(tmp_path), pytest.raises(JournalError, match="in use"), back_end.opened(tmp_path):
        pass


def test_calls_out_of_order_are_refused(tmp_path):
    with FileJournal.open(tmp_path) as journal:
        with pytest.raises(JournalError, match="not been recovered"):
            append_order(journal, 1)
        journal.recover()
        with pytest.raises(JournalError, match="once"):
            journal.recover()
    with pytest.raises(JournalError, match="closed"):
        append_order(journal, 1)


def test_a_file_in_place_of_the_folder_is_one_clear_line(tmp_path):
    (tmp_path / "var").touch()
    with pytest.raises(JournalError, match=r"cannot use .*var as the data folder: File exists$"):
        FileJournal.open(tmp_path / "var")


@pytest.mark.parametrize(("sync", "expected"), [(True, ["write", "fdatasync"]), (False, ["write"])])
def test_a_batch_is_one_write_then_one_sync(tmp_path, monkeypatch, sync, expected):
    calls = []

    def watch(name):
        real = getattr(os, name)
        monkeypatch.setattr(os, name, lambda *arguments: (calls.append(name), real(*arguments))[1])

    with opened(tmp_path, sync=sync) as journal:
        append_order(journal, 1)
        for name in ("write", "fdatasync", "fsync"):
            watch(name)
        append_order(journal, 2)
    assert calls == expected


def test_a_failed_sync_is_final_and_its_record_is_withdrawn(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.EIO, "Input/output error")

    with opened(tmp_path, sync=True) as journal:
        append_order(journal, 1)
        with monkeypatch.context() as patch:
            patch.setattr(os, "fdatasync", fail)
            with pytest.raises(JournalError, match="Input/output error"):
                append_order(journal, 2)
        with pytest.raises(JournalError, match="Input/output error"):
            append_order(journal, 2)
        assert list(journal.sent("FIRM", 0, 2, 2)) == []
    assert recovered(tmp_path).wall_ns == 1


def test_verify_finds_a_sequence_number_used_twice(back_end, tmp_path):
    with back_end.opened(tmp_path) as journal:
        journal.append(1, 1, DAY, [traffic(1, 3), traffic(1, 1, epoch=1)], {}, [])
        assert verify(tmp_path).outbound_messages == 4
        journal.append(2, 2, DAY, [TrafficRow("FIRM", [], 0, 3, [b"other"])], {}, [])
    with pytest.raises(JournalError, match="session 'FIRM' sent 3 after 3 in epoch 0") as error:
        verify(tmp_path)
    assert segments(tmp_path)[0].name in str(error.value)
