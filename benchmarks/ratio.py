"""What a benchmark reports, and the clock that it uses."""

import time
from collections.abc import Callable
from typing import NamedTuple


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
