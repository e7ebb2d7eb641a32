"""Memory limits, on copies of the files that Linux shows."""

import pytest

from relaxplex.errors import MemoryLimitError, OutOfMemoryError
from relaxplex.runtime import memory
from relaxplex.runtime.memory import memory_groups
from relaxplex_harness.launching import scheduling

MB = 1 << 20
V1 = "36 32 0:33 {} /sys/fs/cgroup/memory rw,relatime shared:9 - cgroup cgroup rw,memory\n"
V2 = "42 32 0:39 / {} rw - cgroup2 cgroup2 rw\n"


@pytest.fixture
def linux(tmp_path, monkeypatch):
    def show(cgroup, mountinfo, files):
        for name, text in (files | {"proc/self/cgroup": cgroup, "proc/self/mountinfo": mountinfo}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(str(text))
        monkeypatch.setattr(memory, "memory_groups", lambda: memory_groups(tmp_path))
        return memory.system_memory()

    return show


def test_an_ancestors_limit_binds_and_the_page_cache_is_room(linux):
    files = {
        "my groups/slurm/job_7/memory.max": 200 * MB,
        "my groups/slurm/job_7/memory.current": 150 * MB,
        "my groups/slurm/job_7/memory.stat": f"anon 1\nactive_file {30 * MB}\ninactive_file {70 * MB}\n",
        "my groups/slurm/job_7/step_0/memory.max": "max\n",
        "my groups/slurm/job_8/memory.max": MB,
    }
    assert linux("0::/slurm/job_7/step_0\n", V2.format(r"/my\040groups"), files) == (200 * MB, 150 * MB)
    assert scheduling.machine_memory_mb() == 180
    memory.require_memory(140 * MB, "this")
    with pytest.raises(OutOfMemoryError, match="150 MB are left") as refusal:
        memory.require_memory(160 * MB, "this")
    assert not isinstance(refusal.value, MemoryLimitError)


@pytest.mark.parametrize(("mounted", "folder"), [("/", "docker/7/"), ("/docker/7", ""), ("/elsewhere", "")])
def test_version_1_on_a_host_and_in_a_container(linux, mounted, folder):
    group = f"sys/fs/cgroup/memory/{folder}memory."
    files = {
        f"{group}limit_in_bytes": 300 * MB,
        f"{group}usage_in_bytes": 100 * MB,
        f"{group}stat": f"inactive_file 0\ntotal_inactive_file {20 * MB}\n",
    }
    mounts = V1.format(mounted) + V2.format("/sys/fs/cgroup/unified")
    assert linux("5:cpu:/other\n4:memory:/docker/7\n0::/\n", mounts, files) == (300 * MB, 220 * MB)


def test_without_groups_the_machine_is_the_limit(tmp_path):
    assert list(memory_groups(tmp_path)) == []
    assert 0 < memory.system_memory().room <= memory.system_memory().limit


def test_the_processs_own_limit_is_told_from_the_machines(monkeypatch):
    monkeypatch.setenv(memory.LIMIT_VARIABLE, "100")
    with pytest.raises(MemoryLimitError):
        memory.require_memory(1 << 50, "this")
