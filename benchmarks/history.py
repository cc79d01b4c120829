"""Fitting a sales history: time and memory against its length, and against a bare CSV loop."""

import csv
import multiprocessing
import resource
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.ratio import Ratio, cpu_seconds
from selsp.tables.history.fitting import fit_demand
from selsp.tables.history.reader import load_history
from selsp.tables.reading import Reading

SHORT, LONG = 1_000_000, 10_000_000


def measure() -> list[Ratio]:
    """Order lines for 500 products over three years, with day-first dates and decimal commas."""
    # A new process for each, as a process's peak memory never falls.
    processes = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, processes.Pool(1, maxtasksperchild=1) as pool:
        paths = [pool.apply(_write, (Path(folder), lines)) for lines in (SHORT, LONG)]
        (short, _), (long, peak) = (pool.apply(_fit, (path,)) for path in paths)
        bare = cpu_seconds(lambda: _add_up(paths[0]), repeats=1)
    return [
        Ratio(
            "history: time for 10 times the lines",
            long / short,
            f"{long:.1f} s for {LONG:,} lines, {short:.1f} s for {SHORT:,}",
            at_most=12.5,
        ),
        Ratio(
            "history: peak memory against 2 GB",
            peak / 2000,
            f"{peak:.0f} MB for {LONG:,} lines",
            at_most=1,
        ),
        Ratio(
            "history: time against a loop that only adds up",
            short / bare,
            f"{short:.1f} s against {bare:.1f} s",
            at_most=5,
        ),
    ]


def _write(folder: Path, lines: int) -> Path:
    random, path = np.random.default_rng(0), folder / f"{lines}.csv"
    minutes = np.sort(random.integers(0, 3 * 365 * 1440, lines))
    times = (np.datetime64("2022-01-01") + minutes.astype("timedelta64[m]")).astype(
        "datetime64[ms]"
    )
    frame = pl.DataFrame(
        {
            "Order no": pl.int_range(lines, eager=True) // 3 + 1_000_000,
            "Order date": pl.Series(times).dt.strftime("%d/%m/%Y %H:%M"),
            "SKU": pl.Series(random.integers(0, 500, lines)).cast(pl.String).str.zfill(6),
            "Qty": random.gamma(2, 50, lines).round(1),
            "Status": pl.Series(["Shipped", "Cancelled"]).gather((random.random(lines) < 0.01) * 1),
        }
    )
    frame.write_csv(path, separator=";", decimal_comma=True)
    return path


def _fit(path: Path) -> tuple[float, float]:
    """CPU seconds, and the whole process's peak memory in megabytes."""
    reading = Reading()
    seconds = cpu_seconds(lambda: fit_demand(load_history(path, reading), reading), repeats=1)
    return seconds, _peak_megabytes()


def _peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def _add_up(path: Path) -> dict[tuple[str, str], float]:
    totals: dict[tuple[str, str], float] = defaultdict(float)
    with path.open(newline="") as file:
        for row in csv.DictReader(file, delimiter=";"):
            totals[row["SKU"], row["Order date"][:10]] += float(row["Qty"].replace(",", "."))
    return totals
