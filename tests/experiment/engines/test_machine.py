import os
import shutil

import pytest

from selsp.experiment.engines.machine import usable_cpus, usable_memory
from tests.support import cell_log, finish, kit_command, start

VERSION_1 = {
    "proc/self/cgroup": "4:memory:/slurm/job/step\n3:cpu,cpuacct:/slurm/job/step\n0::/\n",
    "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1",
    "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000",
    "sys/fs/cgroup/cpu/slurm/job/cpu.cfs_quota_us": "250000",
    "sys/fs/cgroup/cpu/slurm/job/cpu.cfs_period_us": "100000",
    "sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes": "5000000",
    "sys/fs/cgroup/memory/slurm/job/step/memory.limit_in_bytes": "9223372036854771712",
    "sys/fs/cgroup/memory/slurm/another/memory.limit_in_bytes": "1000",
}
VERSION_2 = {
    "proc/self/cgroup": "0::/slurm/job/step\n",
    "sys/fs/cgroup/slurm/job/cpu.max": "250000 100000",
    "sys/fs/cgroup/slurm/job/step/cpu.max": "max 100000",
    "sys/fs/cgroup/slurm/job/memory.max": "5000000",
    "sys/fs/cgroup/slurm/job/step/memory.max": "max",
}
CONTAINER = {  # Its own group is mounted at the top.
    "proc/self/cgroup": "0::/docker/abc\n",
    "sys/fs/cgroup/cpu.max": "300000 100000",
    "sys/fs/cgroup/memory.max": "5000000",
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2, CONTAINER])
def test_the_tightest_limit_counts(tmp_path, monkeypatch, files):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert usable_cpus(tmp_path) == 64
    assert usable_memory(tmp_path) > 5_000_000
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert (usable_cpus(tmp_path), usable_memory(tmp_path)) == (3, 5_000_000)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {4, 5})
    assert usable_cpus(tmp_path) == 2


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("taskset"), reason="needs taskset")
def test_a_run_on_one_core_has_one_worker(store, tmp_path):
    log, prefix = tmp_path / "log", ["taskset", "-c", min(os.sched_getaffinity(0))]
    finish(start(*kit_command(store, "pause=1", "shard=0/1"), prefix=prefix, KIT_LOG=log))
    assert len({cell.worker for cell in cell_log(log)}) == 1
