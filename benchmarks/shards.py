"""What a shard of a job array costs beyond its cells: starting Python, the grid, and the store."""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import polars as pl

import selsp
from benchmarks.ratio import Ratio

CONFIGS = Path(__file__).parent / "trivial"
SHARDS, CELLS = 64, 100_000


def measure() -> list[Ratio]:
    """One after another on one store, so that each shard meets the files of all before it."""
    with tempfile.TemporaryDirectory() as folder:
        _shard(f"{folder}/warm", 0)
        spent = [_shard(f"{folder}/store", number) for number in range(SHARDS)]
        results = selsp.scan_results(f"{folder}/store").collect()
        stored = selsp.query("SELECT count(*) FROM history", f"{folder}/store").item()
    assert stored == len(results.filter(status="ok")) == CELLS
    cells = results.group_by("computed_by").agg(pl.sum("seconds")).sort("computed_by")["seconds"]
    wall, processor = (
        [total - own for total, own in zip(times, cells, strict=True)]
        for times in zip(*spent, strict=True)
    )
    return [
        Ratio(
            f"overhead of {name}, s",
            pick(wall),
            f"{pick(processor):.2f} s of processor time; {SHARDS} shards of {CELLS:,} cells in all",
            at_most=3,
        )
        for name, pick in (
            ("the median shard", statistics.median),
            ("the slowest shard but the last", lambda times: max(times[:-1])),
            ("the last shard, which writes the study's tables", lambda times: times[-1]),
        )
    ]


def _shard(store: str, number: int) -> tuple[float, float]:
    """The seconds of the whole command, by the clock and of the processor."""
    keys = ["study=trivial", "lot=range(1,101)", "engine=inline", "report=false", f"store={store}"]
    command = ["selsp", "run", *keys, f"shard={number}/{SHARDS}", "--config-dir", CONFIGS]
    wall, processor = time.perf_counter(), _children_seconds()
    subprocess.run([sys.executable, "-P", "-m", *command], check=True, capture_output=True)
    return time.perf_counter() - wall, _children_seconds() - processor


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
