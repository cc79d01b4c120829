"""Share a study's cells among shards, tell which are missing, and gather them into one run.

A shard is missing while a cell of its share has no result, whoever might have computed it. So
shards may start at any time and any number of times, and their number may change between attempts.
"""

import hashlib
import heapq
from collections.abc import Iterable
from datetime import UTC, datetime
from functools import partial
from itertools import groupby
from typing import Any

import polars as pl

from selsp.store.reuse import Reusable
from selsp.store.schema import GRID, LABELS
from selsp.store.shards import Array, all_shards
from selsp.store.store import Store, grid_file
from selsp.store.views import publish
from selsp.store.writer import time_after

_MOST_OVER_MEAN = 2
"""Instances stay whole if no shard then has this many times the mean number of cells."""


def shares(labels: pl.DataFrame, total: int) -> pl.Series:
    """Each cell's shard. It depends on the study alone, and cells with one key share a shard."""
    cells = labels.select("key", "generator", "fingerprint", "method")
    cells = cells.filter(pl.col("key").is_first_distinct())
    dealt = _by_instance(cells, total)
    if dealt is None:
        dealt = cells.sort("method", "key").with_columns(shard=pl.int_range(pl.len()) % total)
    return labels.select("key").join(dealt, on="key", maintain_order="left")["shard"]


def _by_instance(cells: pl.DataFrame, total: int) -> pl.DataFrame | None:
    """Each instance in turn goes to the shard with the fewest cells.

    A generator's instances come together, so that every shard gets some of each. They come in the
    order of their hashes, since a design's own order may give one shard all the large plants.
    """
    instances = cells.group_by("fingerprint").agg(pl.col("generator").first(), size=pl.len())
    if len(instances) < total:
        return None
    instances = instances.sort("size", "generator", "fingerprint", descending=True)
    loads, shards = [(0, shard) for shard in range(total)], []
    for size in instances["size"]:
        load, shard = loads[0]
        heapq.heapreplace(loads, (load + size, shard))
        shards.append(shard)
    if max(loads)[0] * total >= _MOST_OVER_MEAN * len(cells):
        return None
    return cells.join(instances.with_columns(shard=pl.Series(shards)), on="fingerprint")


def with_results(labels: pl.DataFrame, stored: Reusable) -> pl.DataFrame:
    """`computed_by` and `status` are null for a cell that has no result."""
    cells = labels.select(LABELS.names()).drop("libraries")
    return cells.join(stored.cells, on="key", how="left", maintain_order="left")


def missing_shards(cells: pl.DataFrame, total: int) -> list[int]:
    """Of cells `with_results`."""
    return sorted(shares(cells, total).filter(cells["computed_by"].is_null()).unique())


def ranges(numbers: Iterable[int]) -> str:
    """Such as "2,5-7", which `sbatch --array` takes."""
    runs = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    spans = ([number for _, number in run] for _, run in runs)
    return ",".join(f"{span[0]}-{span[-1]}" if span[1:] else str(span[0]) for span in spans)


def gather(
    store: Store, array: Array, labels: pl.DataFrame, record: dict[str, Any]
) -> tuple[str | None, pl.DataFrame]:
    """If every cell has a result, make them the study's latest run. `record` describes it.

    Returns that run, or else None, and the cells `with_results`. Each shard calls this once its
    own cells are stored, so the last to end finds them all.
    """

    def read() -> tuple[str, Reusable, pl.DataFrame]:
        latest = store.latest_runs().get(array.study, "")
        stored = Reusable(store, labels["key"], with_failures=True)
        if len(stored.cells) == labels["key"].n_unique():
            stored.check()
        return latest, stored, with_results(labels, stored)

    run, saved = None, pl.Series(dtype=pl.String)
    while True:  # A shard that tries failed cells again may have ended meanwhile.
        latest, stored, cells = store.steadily(read)
        if cells["computed_by"].has_nulls():
            return None, cells
        if run is not None and cells["computed_by"].equals(saved):
            break
        run = store.steadily(partial(_save_run, store, array, cells, record, latest, stored))
        saved = cells["computed_by"]
    publish(store)
    store.folder.delete(array.name)
    return run, cells


def _save_run(
    store: Store,
    array: Array,
    cells: pl.DataFrame,
    record: dict[str, Any],
    latest: str,
    stored: Reusable,
) -> str | None:
    """Shards that end together choose the same id and write the same grid, so one run results."""
    grid = cells.select(GRID.names())
    is_finished = latest and store.record(latest, array.study)["state"] == "finished"
    if is_finished and store.grid(latest).collect().equals(grid):
        return latest
    sources = grid["computed_by"]
    content = hashlib.sha256(f"{array}{sources.str.join().item()}".encode())
    run = f"{time_after(max(latest, *sources.unique()))}-{content.hexdigest()[:4]}"
    store.folder.write(grid_file(run), grid)
    if not stored.still_holds():
        return None
    own = [s for s in all_shards(store.folder) if s.array == array and s.run > latest]
    is_new = stored.cells["computed_by"].is_in([shard.run for shard in own])
    is_failed = stored.cells["status"] == "failed"
    computed = int((is_new | is_failed).sum())
    outcome = {
        "run": run,
        "state": "finished",
        "started": store.shard_record(own[0])["started"] if own else record["started"],
        "finished": datetime.now(UTC),
        "cells": len(grid),
        "reused": len(grid) - computed,
        "computed": computed,
        "failed": int(is_failed.sum()),
    }
    store.save_record(record | outcome)
    return run
