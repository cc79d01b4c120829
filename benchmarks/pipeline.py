"""What the pipeline adds to trivial cells, beside a plain loop and bare Ray."""

import os
import resource
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import selsp
from benchmarks.ratio import Ratio, cpu_seconds
from benchmarks.session import Stopwatch, started
from selsp.experiment.cell import Cell, run_cell
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.config.settings import Settings
from selsp.experiment.grid import expand
from selsp.flows.study import run_study
from selsp.store import checksum

CONFIGS = Path(__file__).parent / "trivial"
WORKERS = 2


class Cost(NamedTuple):
    """Seconds a cell: of all workers' wall time, and of the driver's processor."""

    workers: float
    driver: float


def measure() -> list[Ratio]:
    os.environ["PYTHONPATH"] = str(CONFIGS)  # Bare Ray does not send the cells' module.
    with tempfile.TemporaryDirectory() as folder, started(WORKERS):
        sample = _sample()
        loop = cpu_seconds(lambda: [run_cell(cell) for cell in sample]) / len(sample)
        bare = _bare_ray(sample)
        run_study(_settings(f"{folder}/warm", 2), Stopwatch())
        small = _cost(f"{folder}/small", 100)
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        resume = _wall(lambda: run_study(_settings(f"{folder}/small", 100), Stopwatch()))
        ratios = [
            Ratio(
                "overhead of 100,000 cells, ms a cell",
                1e3 * (small.workers - loop),
                f"{_ms(small.workers)} of a worker's time, against {_ms(loop)} in a plain loop; "
                f"the driver spends {_ms(small.driver)}",
                at_most=1,
            ),
            Ratio("time against a bare Ray task a cell", small.workers / bare, f"bare {_ms(bare)}"),
            Ratio("driver's peak memory, MB", memory, "at 100,000 cells", at_most=1000),
            Ratio("resuming 100,000 cells, s", resume, "all of them stored", at_most=10),
            _checksums(f"{folder}/small"),
        ]
        return ratios + _large(f"{folder}/large", small)


def _large(store: str, small: Cost) -> list[Ratio]:
    cost = _cost(store, 1_000)
    sql = "SELECT band, lot, avg(cost), min(service_gap) FROM results GROUP BY band, lot"
    return [
        Ratio(
            "time a cell at 1,000,000 against 100,000",
            cost.workers / small.workers,
            f"{_ms(cost.workers)} against {_ms(small.workers)}",
            at_most=1,
        ),
        Ratio(
            "grouped query over 1,000,000 rows, s",
            _wall(lambda: selsp.query(sql, store)),
            "10,000 groups",
            at_most=1,
        ),
    ]


def _checksums(store: str) -> Ratio:
    """The time inside `selsp.store.checksum`, both reading and writing, over the rest."""
    spent = []

    def timed(function: Callable) -> Callable:
        def call(file: object) -> object:
            start = time.thread_time()
            result = function(file)
            spent.append(time.thread_time() - start)
            return result

        return call

    plain = {name: getattr(checksum, name) for name in ("seal", "is_sealed", "is_intact")}
    vars(checksum).update({name: timed(function) for name, function in plain.items()})
    whole = cpu_seconds(lambda: run_study(_settings(store, 100), Stopwatch()), repeats=1)
    vars(checksum).update(plain)
    return Ratio(
        "what checksums add to that resume",
        sum(spent) / (whole - sum(spent)),
        f"{_ms(sum(spent))} of {whole:.2f} s of processor time",
        at_most=0.1,
    )


def _settings(store: str, lots: int) -> Settings:
    overrides = ["study=trivial", f"store={store}", f"lot=range(1,{lots + 1})", "report=false"]
    return compose_settings(overrides, CONFIGS)


def _sample() -> list[Cell]:
    grid = expand(_settings("unused", 5))
    return [grid.cell(*place) for place in grid.labels.select("subject", "call").iter_rows()]


def _cost(store: str, lots: int) -> Cost:
    """From composing the config to the last file, with Ray and Prefect already up."""
    wall, processor = time.perf_counter(), time.process_time()
    result = run_study(_settings(store, lots), Stopwatch())
    assert (result.computed, result.failed) == (1_000 * lots, 0)
    spent = WORKERS * (time.perf_counter() - wall), time.process_time() - processor
    return Cost(*(seconds / result.computed for seconds in spent))


def _bare_ray(cells: list[Cell]) -> float:
    import ray

    task = ray.remote(run_cell)
    assert {done["status"] for done in ray.get([task.remote(c) for c in cells[:500]])} == {"ok"}
    return WORKERS * _wall(lambda: ray.get([task.remote(cell) for cell in cells])) / len(cells)


def _wall(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _ms(seconds: float) -> str:
    return f"{1e3 * seconds:.3f} ms"
