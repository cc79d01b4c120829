"""What this process may use of a machine that it shares with other jobs.

Slurm, systemd and containers set limits on a *cgroup*, a folder under /sys/fs/cgroup. Ray reads
only the top folder, which is right in a container alone.
"""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil


def usable_cpus(root: Path = Path("/")) -> int:
    """The cores of the affinity mask, which a cpuset narrows too, or the cgroup's quota if less."""
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()]
    for group in _cgroups("cpu", root):
        numbers = _numbers(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
        if len(numbers) == 2:  # With no quota there is only the period.
            limits.append(math.ceil(numbers[0] / numbers[1]))
    return min(limit or 1 for limit in limits)


def usable_memory(root: Path = Path("/")) -> int:
    """The bytes that the machine has free, or the cgroup's limit if less."""
    limits = [psutil.virtual_memory().available]
    for group in _cgroups("memory", root):
        limits += _numbers(group, "memory.max", "memory.limit_in_bytes")
    return min(limits)


def _cgroups(controller: str, root: Path) -> Iterator[Path]:
    """This process's cgroup and those above it, each of which limits it, in versions 1 and 2."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                top = root / "sys/fs/cgroup" / (controllers and controller)
                own = Path(path.lstrip("/"))
                yield from (top / group for group in (own, *own.parents))


def _numbers(group: Path, *names: str) -> list[int]:
    """Of those files that exist. No limit is written as "max" or -1, and gives no number."""
    words = []
    for name in names:
        with suppress(OSError):
            words += (group / name).read_text().split()
    return [int(word) for word in words if word.isdigit()]
