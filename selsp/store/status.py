"""How far runs have got."""

import platform
from typing import Any

import polars as pl
import psutil

from selsp.store.baselines import pinned_run
from selsp.store.store import LostGridError, Store


def run_status(store: Store, runs: list[str]) -> pl.DataFrame:
    """A row a run, with its cells counted by outcome."""
    return pl.DataFrame([_row(store, run) for run in runs])


def _row(store: Store, run: str) -> dict[str, Any]:
    record = store.record(run)
    state = "killed" if was_killed(record) else record["state"]
    try:
        cells = store.cells(run).select("status", "seconds").collect()
    except LostGridError:
        cells = pl.DataFrame(schema={"status": pl.String, "seconds": pl.Float64})
        state = "damaged"
    counts = {name: (cells["status"] == name).sum() for name in ("ok", "infeasible", "failed")}
    pending = record["cells"] - len(cells)
    return {
        "study": record["study"],
        "run": run,
        "state": "damaged" if state == "finished" and pending else state,
        "cells": record["cells"],
        **counts,
        "pending": pending,
        "seconds": round(float(cells["seconds"].sum()), 1),
        "baseline": run == pinned_run(store, record["study"]),
    }


def was_killed(record: dict[str, Any]) -> bool:
    """A killed run cannot say so itself, but on its own host its process is seen to be gone."""
    is_here = record["state"] == "running" and record["host"] == platform.node()
    return is_here and not psutil.pid_exists(record["pid"])
