"""How busy one driver keeps many workers. Their cells sleep, so that few cores can hold them."""

import tempfile
import time
from pathlib import Path

from benchmarks.ratio import Ratio
from benchmarks.session import started
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.engines import chunks
from selsp.experiment.engines.machine import usable_memory
from selsp.experiment.run import WarningsOnly
from selsp.flows.study import run_study

CELL_SECONDS = 1.5
"""The least work that the driver puts in a task, so the hardest case for it."""
ROUNDS = 30
_MOST_BYTES, _WORKER_BYTES = 11e9, 0.2e9


class _Log(WarningsOnly):
    """The wall time and the driver's processor time at which each count of cells was reached."""

    def __init__(self) -> None:
        self.times: dict[int, tuple[float, float]] = {}

    def advance(self, done: int, total: int) -> None:
        self.times.setdefault(done, (time.perf_counter(), time.process_time()))


def measure() -> list[Ratio]:
    workers = int(min(_MOST_BYTES, usable_memory() / 2) / _WORKER_BYTES)
    # Chunks are sized by processor time, of which a sleeping cell takes none.
    chunks._MOST_CELLS = 1
    with tempfile.TemporaryDirectory() as folder, started(workers):
        _run(f"{folder}/warm", workers, rounds=1, seconds=workers)  # Until every worker is up.
        times = _run(f"{folder}/timed", workers, ROUNDS, CELL_SECONDS)
    first, last = 5 * workers, (ROUNDS - 5) * workers
    wall, driver = (end - start for start, end in zip(times[first], times[last], strict=True))
    cells = last - first
    return [
        Ratio(
            f"share of their time that {workers} workers spend in cells",
            cells * CELL_SECONDS / (workers * wall),
            f"cells of {CELL_SECONDS} s, one to a task; the driver takes {driver / wall:.0%} of a "
            f"core, or {1e3 * driver / cells:.1f} ms a task",
            at_least=0.95,
        )
    ]


def _run(store: str, workers: int, rounds: int, seconds: float) -> dict[int, tuple[float, float]]:
    study = ["study=sleeping", f"count={workers * rounds}", f"seconds={seconds}"]
    configs, log = Path(__file__).parent / "trivial", _Log()
    result = run_study(compose_settings([*study, f"store={store}", "report=false"], configs), log)
    assert not result.failed
    return log.times
