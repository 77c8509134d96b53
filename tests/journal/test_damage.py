import re
import struct
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.journal import JournalError, TrafficRow, framing, read_records, verify
from gateway.journal.segment import HEADER_BYTES, read_header
from tests.journal.support import (
    DAY,
    append_order,
    contents,
    flipped,
    messages,
    opened,
    orders_after,
    recovered,
    segments,
    snapshots,
    write_days,
)


def three_records(data_dir):
    """The segment, its bytes, and the offsets at which its header and each record end."""
    ends = [HEADER_BYTES]
    with opened(data_dir) as journal:
        for n in (1, 2, 3):
            append_order(journal, n)
            ends.append(segments(data_dir)[0].stat().st_size)
    path = segments(data_dir)[0]
    return path, path.read_bytes(), ends


def assert_carries_on_from(data_dir, n, trimmed_bytes):
    assert [record.number for record in read_records(data_dir)] == list(range(1, n + 1))
    assert verify(data_dir).torn_bytes == trimmed_bytes
    state = recovered(data_dir)
    assert (state.rows("orders", str), state.trimmed_bytes) == (orders_after(n), trimmed_bytes)
    assert state.empty == (n == 0)
    assert verify(data_dir).torn_bytes == 0
    with opened(data_dir) as journal:
        append_order(journal, n + 1)
        assert list(journal.sent("FIRM", 0, 1, 99)) == messages(1, n + 1)
    assert verify(data_dir).last_record == n + 1


def refusal(data_dir):
    before = contents(data_dir)
    with pytest.raises(JournalError) as error:
        recovered(data_dir)
    with pytest.raises(JournalError):
        verify(data_dir)
    assert contents(data_dir) == before
    assert "\n" not in str(error.value)
    return str(error.value)


def test_every_truncation_keeps_exactly_the_whole_records(tmp_path):
    path, data, ends = three_records(tmp_path)
    for size in range(len(data) + 1):
        path.write_bytes(data[:size])
        whole = [end for end in ends if end <= size]
        assert_carries_on_from(tmp_path, len(whole[1:]), size - max(whole, default=0))


def test_a_last_write_with_either_end_zero_filled_is_trimmed(tmp_path):
    path, data, ends = three_records(tmp_path)
    sound, last = data[: ends[2]], data[ends[2] :]
    for cut in range(1, len(last)):
        for torn in (bytes(cut) + last[cut:], last[:cut].ljust(4096, b"\0")):
            path.write_bytes(sound + torn)
            assert_carries_on_from(tmp_path, 2, len(torn))


@pytest.mark.parametrize("kept", [0, 5, 16, 30])
@pytest.mark.parametrize("zero_filled", [False, True])
def test_a_crash_while_rolling_loses_nothing(tmp_path, kept, zero_filled):
    write_days(tmp_path, 2)
    snapshots(tmp_path)[0].unlink()
    path = segments(tmp_path)[1]
    torn = path.read_bytes()[:kept].ljust(HEADER_BYTES if zero_filled else 0, b"\0")
    path.write_bytes(torn)
    assert_carries_on_from(tmp_path, 2, len(torn))


def test_an_empty_segment_of_another_day_is_reused(tmp_path):
    write_days(tmp_path, 2)
    path = segments(tmp_path)[1]
    path.write_bytes(path.read_bytes()[: HEADER_BYTES + 9])
    assert_carries_on_from(tmp_path, 2, 9)
    assert read_header(path).trade_date == DAY


def test_every_flipped_byte_before_the_last_record_is_named(tmp_path):
    path, data, ends = three_records(tmp_path)
    for offset in range(ends[2]):
        path.write_bytes(flipped(data, offset))
        start = max(start for start in (0, 16, *ends) if start <= offset)
        assert refusal(tmp_path).startswith(f"{path} is damaged at offset {start}:")


def test_a_flipped_byte_in_the_last_record_reads_as_a_torn_write(tmp_path):
    path, data, ends = three_records(tmp_path)
    for offset in range(ends[2], ends[3]):
        path.write_bytes(flipped(data, offset))
        assert_carries_on_from(tmp_path, 2, ends[3] - ends[2])


def test_a_frame_inside_a_clients_message_does_not_turn_a_tear_into_damage(tmp_path):
    path, data, _ = three_records(tmp_path)
    with opened(tmp_path) as journal:
        journal.append(4, 4, DAY, [TrafficRow("FIRM", [framing.frame(5, b"x", 0)], 0, 4, [])], {}, [])
    last = path.read_bytes()[len(data) :]
    path.write_bytes(data + bytes(24) + last[24:])
    assert_carries_on_from(tmp_path, 3, len(last))


def test_a_repeated_record_is_damage(tmp_path):
    path, data, ends = three_records(tmp_path)
    path.write_bytes(data + data[ends[2] :])
    assert f"offset {len(data)}" in refusal(tmp_path)


@pytest.mark.parametrize("keep_snapshots", [False, True])
def test_a_closed_segment_may_not_be_cut_anywhere(tmp_path, keep_snapshots):
    write_days(tmp_path, 2)
    if not keep_snapshots:
        snapshots(tmp_path)[0].unlink()
    path = segments(tmp_path)[0]
    data = path.read_bytes()
    for size in range(len(data)):
        path.write_bytes(data[:size])
        assert re.search(r"\.segment.* offset \d+", refusal(tmp_path))


@pytest.mark.parametrize(("missing", "keep_snapshots"), [(0, False), (1, False), (1, True), (3, True)])
def test_a_missing_segment_stops_start_up(tmp_path, missing, keep_snapshots):
    write_days(tmp_path, 4)
    for path in [segments(tmp_path)[missing], *([] if keep_snapshots else snapshots(tmp_path))]:
        path.unlink()
    assert re.search(r"\.segment.* is missing", refusal(tmp_path))


@pytest.mark.parametrize("files", [segments, snapshots])
def test_a_later_format_is_refused(tmp_path, files):
    write_days(tmp_path, 2)
    path = files(tmp_path)[-1]
    start = path.read_bytes()[:8] + struct.pack("<I", 2)
    path.write_bytes(start + struct.pack("<I", zlib.crc32(start)))
    assert refusal(tmp_path).startswith(f"{path} has format version 2 and this release reads version 1")


def test_a_snapshot_damaged_anywhere_falls_back_to_older_data(tmp_path):
    write_days(tmp_path, 3)
    path = snapshots(tmp_path)[-1]
    data = path.read_bytes()
    for offset in range(len(data)):
        for broken in (flipped(data, offset), data[:offset]):
            path.write_bytes(broken)
            errors = []
            assert recovered(tmp_path, on_snapshot_error=errors.append).rows("orders", str) == orders_after(6)
            assert len(errors) == 1 and errors[0].startswith(f"{path} is damaged")
    with opened(tmp_path) as journal:
        journal.wait_for_snapshots()
    assert path.read_bytes() == data


def test_a_damaged_snapshot_with_nothing_behind_it_is_named(tmp_path):
    write_days(tmp_path, 4, retention_days=1)
    for path in snapshots(tmp_path):
        path.write_bytes(flipped(path.read_bytes(), 50))
    assert refusal(tmp_path).startswith(f"{snapshots(tmp_path)[-1]} is damaged at offset 16")


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.integers(0, 4), st.integers(0, 250), st.integers(0, 100), st.binary(max_size=60))
def test_any_splice_gives_an_error_or_a_true_state(tmp_path_factory, which, start, removed, inserted):
    data_dir = tmp_path_factory.mktemp("splice")
    write_days(data_dir, 3)
    path = (segments(data_dir) + snapshots(data_dir))[which]
    data = path.read_bytes()
    path.write_bytes(data[:start] + inserted + data[start + removed :])
    try:
        state = recovered(data_dir, on_snapshot_error=lambda _: None)
    except JournalError as error:
        assert str(data_dir) in str(error)
    else:
        assert state.wall_ns in ((4, 5, 6) if path == segments(data_dir)[-1] else (6,))
        assert state.rows("orders", str) == orders_after(state.wall_ns)


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.integers(0, 70), st.integers(0, 3), st.binary(max_size=8))
def test_any_payload_under_a_good_checksum_is_read_or_named(tmp_path_factory, start, removed, inserted):
    data_dir = tmp_path_factory.mktemp("payload")
    path, data, ends = three_records(data_dir)
    payload = data[ends[2] + framing.FRAME_HEADER_BYTES :]
    payload = payload[:start] + inserted + payload[start + removed :]
    path.write_bytes(data[: ends[2]] + framing.frame(3, payload, read_header(path).salt()))
    for read in (recovered, verify, lambda folder: list(read_records(folder))):
        try:
            read(data_dir)
        except JournalError as error:
            assert str(path) in str(error) and f"offset {ends[2]}" in str(error)
