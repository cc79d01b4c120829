"""How far runs and job arrays have got."""

import platform
from contextlib import suppress
from typing import Any

import polars as pl
import psutil

from selsp.store.arrays import missing_shards, ranges, with_results
from selsp.store.baselines import pinned_run
from selsp.store.reuse import Reusable
from selsp.store.shards import Array, Shard, open_arrays
from selsp.store.store import LostGridError, Store


def study_status(store: Store, earlier: bool = False) -> pl.DataFrame:
    """A row for each study's latest run, and one for each job array that is not yet a run.

    An array that a later run has overtaken counts as `earlier`, unless a shard is still running.
    """
    latest = store.latest_runs()
    rows = [_run_row(store, run) for run in (store.run_studies() if earlier else latest.values())]
    for array, shards in open_arrays(store.folder).items():
        with suppress(FileNotFoundError):  # It has just been gathered.
            row = _array_row(store, array, shards)
            is_last = shards[-1].run > latest.get(array.study, "")
            if is_last or (row["pending"] and (earlier or row["running_shards"])):
                rows.append(row)
    return pl.DataFrame(rows, infer_schema_length=None)


def was_killed(record: dict[str, Any]) -> bool:
    """A killed run cannot say so itself, but on its own host its process is seen to be gone."""
    is_here = record["state"] == "running" and record["host"] == platform.node()
    return is_here and not psutil.pid_exists(record["pid"])


def running_shards(store: Store, shards: list[Shard]) -> list[Shard]:
    """Of one array's shards. A later attempt at a share shows that the earlier ones have ended."""
    attempts = {shard.number: shard for shard in shards if shard.total == shards[-1].total}
    records = {shard: store.shard_record(shard) for shard in attempts.values()}
    return [s for s, its in records.items() if its["state"] == "running" and not was_killed(its)]


def _run_row(store: Store, run: str) -> dict[str, Any]:
    record = store.record(run)
    state = "killed" if was_killed(record) else record["state"]
    try:
        cells = store.cells(run).select("status", "seconds").collect()
    except LostGridError:
        cells = pl.DataFrame(schema={"status": pl.String, "seconds": pl.Float64})
        state = "damaged"
    counts = _counts(record["cells"], cells)
    return {
        "study": record["study"],
        "run": run,
        "state": "damaged" if state == "finished" and counts["pending"] else state,
        **counts,
        "baseline": run == pinned_run(store, record["study"]),
    }


def _array_row(store: Store, array: Array, shards: list[Shard]) -> dict[str, Any]:
    labels, last = store.folder.scan(array.name).collect(), shards[-1]

    def read() -> tuple[pl.DataFrame, pl.DataFrame]:
        cells = with_results(labels, Reusable(store, labels["key"], with_failures=True))
        stored = store.history.scan(set(cells["computed_by"].unique()))
        times = stored.select("key", "seconds", computed_by="run").collect()
        return cells, cells.join(times, on=["key", "computed_by"])

    cells, finished = store.steadily(read)
    # With every cell stored, the shard that was to gather them did not get that far.
    missing = missing_shards(cells, last.total) or [last.number]
    return {
        "study": array.study,
        "run": None,
        "state": "incomplete",
        **_counts(len(cells), finished),
        "baseline": False,
        "shards": last.total,
        "missing_shards": ranges(missing),
        "running_shards": ranges(shard.number for shard in running_shards(store, shards)),
    }


def _counts(listed: int, finished: pl.DataFrame) -> dict[str, Any]:
    return {
        "cells": listed,
        **{name: (finished["status"] == name).sum() for name in ("ok", "infeasible", "failed")},
        "pending": listed - len(finished),
        "seconds": round(float(finished["seconds"].sum()), 1),
    }
