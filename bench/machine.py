"""What Linux says of this machine and of a process."""

import os
import platform
import statistics
import time
from pathlib import Path
from tempfile import TemporaryFile

_SYNCS_TIMED = 200


def cpu_seconds(pid):
    """User and system time of all its threads, but not of its children."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def memory_bytes(pid, kind="VmRSS"):
    """VmHWM is the peak."""
    return int(Path(f"/proc/{pid}/status").read_text().partition(f"{kind}:")[2].split()[0]) * 1024


def file_system(folder):
    mounts = [line.split()[1:3] for line in Path("/proc/mounts").read_text().splitlines()]
    holding = [mount for mount in reversed(mounts) if folder.resolve().is_relative_to(mount[0])]
    return max(holding, key=lambda mount: len(mount[0]))[1]


def fdatasync_us(folder):
    """The median time to append 4 kB and sync it."""
    times_ns = []
    with TemporaryFile(dir=folder, buffering=0) as file:
        for _ in range(_SYNCS_TIMED):
            started_ns = time.perf_counter_ns()
            file.write(b"x" * 4096)
            os.fdatasync(file.fileno())
            times_ns.append(time.perf_counter_ns() - started_ns)
    return statistics.median(times_ns) / 1000


def describe(folder):
    model = Path("/proc/cpuinfo").read_text().partition("model name")[2].partition("\n")[0].strip("\t :")
    return {
        "processor": model or platform.machine(),
        "cores": len(os.sched_getaffinity(0)),
        "memory_gib": round(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30),
        "kernel": platform.release(),
        "python": platform.python_version(),
        "file_system": file_system(folder),
        "fdatasync_us": round(fdatasync_us(folder)),
        "load_average": round(os.getloadavg()[0], 2),
    }
