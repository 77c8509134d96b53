import pytest

from gateway.journal import FileJournal, JournalError, folder, verify
from tests.journal.support import append_order, child, messages, opened, orders_after, recovered, snapshots


def test_a_second_process_is_refused_until_the_first_is_killed(tmp_path):
    with child("journal = opened(data_dir); print('ready', flush=True); input()", tmp_path) as first:
        assert first.stdout.readline() == "ready\n"
        with pytest.raises(JournalError, match="is in use by another gateway"):
            FileJournal.open(tmp_path)
        first.kill()
    assert recovered(tmp_path).empty


def test_a_second_open_in_one_process_is_refused(tmp_path):
    with opened(tmp_path), pytest.raises(JournalError, match="in use"):
        FileJournal.open(tmp_path)


@pytest.mark.parametrize("then", ["pass", "os.execlp('cat', 'cat')"])
def test_children_do_not_inherit_the_lock(tmp_path, then):
    program = f"""
import os
journal = opened(data_dir)
if os.fork() == 0:
    print('ready', flush=True)
    {then}
    sys.stdin.read()
    os._exit(0)
os.wait()
"""
    with child(program, tmp_path) as parent:
        assert parent.stdout.readline() == "ready\n"
        parent.kill()
        parent.wait()
        assert recovered(tmp_path).empty


@pytest.mark.parametrize("limit_bytes", [20, 1000])
def test_a_full_disk_refuses_everything_and_a_restart_recovers(tmp_path, limit_bytes):
    program = f"""
import resource
from gateway.journal import JournalError
journal = opened(data_dir, sync=True)
limits = resource.getrlimit(resource.RLIMIT_FSIZE)
resource.setrlimit(resource.RLIMIT_FSIZE, ({limit_bytes}, limits[1]))
for n in range(1, 30):
    try:
        append_order(journal, n)
        print('stored')
    except JournalError as error:
        print(error)
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
"""
    with child(program, tmp_path) as writer:
        lines = writer.communicate()[0].splitlines()
    stored = lines.count("stored")
    assert stored < 20
    assert lines[stored:] == [f"cannot write the journal in {tmp_path}: File too large"] * (29 - stored)
    assert recovered(tmp_path).rows("orders", str) == orders_after(stored)
    with opened(tmp_path) as journal:
        append_order(journal, stored + 1)
    assert verify(tmp_path).records == stored + 1


def test_nothing_acknowledged_is_lost_to_kill_9(tmp_path):
    program = """
journal = FileJournal.open(data_dir, segment_bytes=2000)
start = journal.recover().wall_ns
for n in range(start + 1, start + 2000):
    append_order(journal, n)
    print(n, flush=True)
input()
"""
    for _ in range(3):
        with child(program, tmp_path) as writer:
            seen = [writer.stdout.readline() for _ in range(100)]
            assert verify(tmp_path).last_record >= int(seen[-1])
            writer.kill()
            acknowledged = int((seen + writer.stdout.readlines())[-1])
        state = recovered(tmp_path)
        assert state.wall_ns in (acknowledged, acknowledged + 1)
        assert state.rows("orders", str) == orders_after(state.wall_ns)
    with opened(tmp_path) as journal:
        assert list(journal.sent("FIRM", 0, 1, 2**62)) == messages(1, state.wall_ns)


def test_a_snapshot_process_ends_with_its_parent(tmp_path):
    program = """
journal = opened(data_dir, inline_snapshots=False)
real_popen = subprocess.Popen
subprocess.Popen = lambda *args, **options: real_popen(*args, **{**options, 'stdout': None})
append_order(journal, 1)
append_order(journal, 2, DAY + 1)
print('rolled', flush=True)
input()
"""
    # The held lock stalls the snapshot process, and the output it shares ends only when it does.
    with folder.lock(tmp_path / "snapshot.lock", wait=False), child(program, tmp_path) as parent:
        assert parent.stdout.readline() == "rolled\n"
        parent.kill()
        assert parent.stdout.read() == ""
    assert snapshots(tmp_path) == []
    assert recovered(tmp_path).wall_ns == 2
