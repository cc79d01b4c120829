"""What a benchmark reports, and the clock that it uses."""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple, TypeVar

Result = TypeVar("Result")


class Ratio(NamedTuple):
    """One figure against its peer in the same run, with the target that it should meet."""

    name: str
    value: float
    detail: str
    """The two measurements behind the figure."""
    at_least: float | None = None
    at_most: float | None = None


def cpu_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least processor time that `work` takes, which leaves out compiling and other load."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def in_new_process(work: Callable[..., Result], *arguments: object) -> Result:
    """Call a function where the peak of memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def peak_gigabytes() -> float:
    """The most memory that this process has held."""
    return gigabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


def gigabytes(max_rss: int) -> float:
    """From the system's count of peak memory, whose unit depends on the platform."""
    return max_rss * (1 if sys.platform == "darwin" else 1024) / 1e9
