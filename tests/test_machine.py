"""Container limits, on mock trees of /proc and /sys."""

import ctypes
import os
import struct
import sys
from types import SimpleNamespace

import pytest

import firstpassage as fp
from firstpassage._machine import cgroups, free_memory
from firstpassage._runs.running import check_workers

MB = 2**20
HOST = {"proc/meminfo": "MemTotal:  67108864 kB\nMemAvailable:  33554432 kB\n"}
UNLIMITED = 9223372036854771712


def version_2(group, files, top="/"):
    mount = f"30 23 0:26 {top} /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
    return tree(f"0::{group}\n", mount, files)


def version_1(group, files, top="/"):
    kinds = ("cpuset", "cpu,cpuacct", "memory")
    mounts = [f"3 2 0:3 {top} /sys/fs/cgroup/{k} ro - cgroup cgroup rw,{k}\n" for k in kinds]
    mounts.append("4 2 0:4 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n")
    return tree("".join(f"1:{k}:{group}\n" for k in kinds) + "0::/\n", "".join(mounts), files)


def tree(groups, mounts, files):
    mounts = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n" + mounts
    own = {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts}
    return HOST | own | {f"sys/fs/cgroup/{name}": f"{text}\n" for name, text in files.items()}


# Each with its cores and its free megabytes, on a host with 16 cores and 32,768 MB free.
TREES = {
    "no groups": (HOST, 16, 32768),
    "v2, unlimited": (
        version_2("/a", {"a/cpu.max": "max 100000", "a/memory.max": "max"}),
        16,
        32768,
    ),
    "v2, container": (
        version_2(
            "/",
            {
                "cpu.max": "150000 100000",
                "memory.max": 1000 * MB,
                "memory.current": 900 * MB,
                "memory.stat": f"anon 1\nactive_file {100 * MB}\ninactive_file {200 * MB}",
            },
        ),
        2,
        400,
    ),
    "v2, a fuller group above": (
        version_2(
            "/hub/ada/kernel",
            {
                "hub/cpu.max": "300000 100000",
                "hub/memory.max": 4000 * MB,
                "hub/memory.current": 3900 * MB,
                "hub/ada/cpu.max": "800000 100000",
                "hub/ada/memory.max": 1000 * MB,
                "hub/ada/memory.current": 200 * MB,
                "hub/ada/kernel/memory.max": "max",
                "hub/bob/cpu.max": "100000 100000",
            },
        ),
        3,
        100,
    ),
    "v2, over its throttle": (
        version_2("/", {"cpu.max": "1000 100000", "memory.high": MB, "memory.current": 2 * MB}),
        1,
        0,
    ),
    "v2, a mounted subtree": (
        version_2("/my pod/a", {"a/memory.max": 50 * MB}, top=r"/my\040pod"),
        16,
        50,
    ),
    "v2, garbled": (version_2("/", {"cpu.max": "5 0", "memory.max": "lots"}), 16, 32768),
    "v1, unlimited": (
        version_1(
            "/",
            {
                "cpu,cpuacct/cpu.cfs_quota_us": -1,
                "cpu,cpuacct/cpu.cfs_period_us": 100000,
                "memory/memory.limit_in_bytes": UNLIMITED,
            },
        ),
        16,
        32768,
    ),
    "v1, container": (
        version_1(
            "/docker/abc",
            {
                "cpu,cpuacct/cpu.cfs_quota_us": 200000,
                "cpu,cpuacct/cpu.cfs_period_us": 50000,
                "memory/memory.limit_in_bytes": 500 * MB,
                "memory/memory.usage_in_bytes": 300 * MB,
                "memory/memory.stat": f"inactive_file {MB}\ntotal_inactive_file {100 * MB}",
            },
            top="/docker/abc",
        ),
        4,
        300,
    ),
    "v1, nested": (
        version_1(
            "/a/b",
            {
                "cpu,cpuacct/a/cpu.cfs_quota_us": 500000,
                "cpu,cpuacct/a/cpu.cfs_period_us": 100000,
                "memory/a/memory.limit_in_bytes": 700 * MB,
                "memory/a/b/memory.limit_in_bytes": UNLIMITED,
            },
        ),
        5,
        700,
    ),
    "v1, a limit out of sight": (
        version_1("/", {"memory/memory.stat": f"hierarchical_memory_limit {80 * MB}"}, top="/pod"),
        16,
        80,
    ),
    "ulimit": (
        HOST
        | {
            "proc/self/limits": f"Max data size   unlimited unlimited bytes\n"
            f"Max address space   {900 * MB} unlimited bytes\n",
            "proc/self/status": "Name:\tpython\nVmSize:\t  307200 kB\n",
        },
        16,
        600,
    ),
}


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Lay out files as the root of a machine with 16 cores."""
    monkeypatch.setattr(cgroups, "ROOT", tmp_path)
    monkeypatch.setattr(os, "cpu_count", lambda: 16)
    monkeypatch.delattr(os, "process_cpu_count", raising=False)
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)

    def lay_out(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return lay_out


@pytest.mark.parametrize("name", TREES)
def test_the_tightest_limit_counts(name, machine):
    files, cores, megabytes = TREES[name]
    machine(files)
    assert (fp.usable_cores(), check_workers(-1), free_memory()) == (cores, cores, megabytes * MB)


def test_affinity_counts(machine, monkeypatch):
    machine(TREES["v1, nested"][0])
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: {0, 4, 9}, raising=False)
    assert fp.usable_cores() == 3


def test_a_run_that_would_get_its_container_killed_is_refused(machine):
    machine(TREES["v2, container"][0])
    with pytest.raises(ValueError, match=r"needs 0\.74 GB of memory and 0\.419 GB is free"):
        fp.first_passage(fp.TemperedStable(0.5), 1.0, 10**7)


def test_macos_tells_its_memory_by_sysconf(machine, monkeypatch):
    monkeypatch.setattr(os, "sysconf", {"SC_PHYS_PAGES": 1024, "SC_PAGE_SIZE": 16384}.get)
    assert free_memory() == 16 * MB


def test_windows_tells_its_memory_by_its_kernel(machine, monkeypatch):
    def fill(status):
        assert struct.unpack_from("<I", status) == (len(status),) == (64,)
        status.raw = struct.pack("<2I7Q", 64, 50, 16 * MB, 8 * MB, 1, 2, 3, 4, 0)
        return 1

    windll = SimpleNamespace(kernel32=SimpleNamespace(GlobalMemoryStatusEx=fill))
    with monkeypatch.context() as windows:
        windows.setattr(ctypes, "windll", windll, raising=False)
        windows.setattr(sys, "platform", "win32")
        assert free_memory() == 8 * MB


def test_sampling_goes_on_where_nothing_can_be_found_out(machine, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: None)
    monkeypatch.delattr(os, "sysconf")
    assert (fp.usable_cores(), free_memory()) == (1, sys.maxsize)
    assert len(fp.first_passage(fp.TemperedStable(0.5), 1.0, 10**6, 0, workers=-1)) == 10**6
