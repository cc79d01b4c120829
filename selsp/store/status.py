"""How far runs have got."""

import platform
from typing import Any

import polars as pl
import psutil

from selsp.store.store import Store


def run_status(store: Store, runs: list[str]) -> pl.DataFrame:
    """A row a run, with its cells counted by outcome."""
    return pl.DataFrame([_row(store, run) for run in runs])


def _row(store: Store, run: str) -> dict[str, Any]:
    record = store.record(run)
    cells = store.cells(run).select("status", "seconds").collect()
    counts = {name: (cells["status"] == name).sum() for name in ("ok", "infeasible", "failed")}
    return {
        "study": record["study"],
        "run": run,
        "state": "killed" if _was_killed(record) else record["state"],
        "cells": record["cells"],
        **counts,
        "pending": record["cells"] - len(cells),
        "seconds": round(float(cells["seconds"].sum()), 1),
    }


def _was_killed(record: dict[str, Any]) -> bool:
    """A killed run cannot say so itself, but on its own host its process is seen to be gone."""
    is_here = record["state"] == "running" and record["host"] == platform.node()
    return is_here and not psutil.pid_exists(record["pid"])
