"""Measure the memory of the process that computes cells.

What counts is resident memory, as in `top` or a Slurm limit, and not what is only reserved.
"""

import re
import time
from contextlib import suppress
from pathlib import Path

import psutil

PAST_LIMIT = b"memory"
"""What a sandbox sends in place of the outcome of a cell that took too much."""

_CHILDREN_SECONDS = 0.5
"""Finding a process's children reads the list of all processes, so it is done only this often."""


class Meter:
    """Measures a process together with those that it starts, such as a solver."""

    def __init__(self, pid: int) -> None:
        self._process = psutil.Process(pid)
        self._children, self._children_at = 0, time.monotonic() + _CHILDREN_SECONDS

    def bytes_used(self) -> int:
        if time.monotonic() >= self._children_at:
            self._children = sum(map(_share, self.children()))
            self._children_at = time.monotonic() + _CHILDREN_SECONDS
        with suppress(psutil.Error):
            return self._process.memory_info().rss + self._children
        return 0

    def children(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            return self._process.children(recursive=True)
        return []


def own_peak() -> int:
    """The most that this process has held, where the system tells, and otherwise what it holds.

    `getrusage` would not do, because its peak starts at the size of the parent process.
    """
    with suppress(OSError):
        if peak := re.search(rb"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_bytes()):
            return int(peak[1]) * 1024
    return psutil.Process().memory_info().rss


def be_killed_first() -> None:
    """When memory runs out, Linux then ends this process, and not the one that stores results."""
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")


def readable_size(size: float) -> str:
    """Such as 512 MB or 4 GB."""
    return f"{round(size / 1e9, 2):,.10g} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"


def _share(child: psutil.Process) -> int:
    """A forked child shares most of its memory with its parent, so only its own part counts."""
    with suppress(psutil.Error):
        return child.memory_full_info().uss
    return 0
