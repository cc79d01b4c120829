"""The report's account of the run itself: times, troubles, and how to repeat it."""

import json
import shlex
from collections.abc import Iterator

import polars as pl

from selsp.analysis.standings import MOST_ROWS, Standings
from selsp.analysis.stored_run import StoredRun, level_name
from selsp.report.page import number
from selsp.report.study.exhibits import Block, Table, Text, counted, shortened
from selsp.report.study.sections.ranking import omissions

TIME_RULE = "CPU seconds a cell, without compiling. A cell plans, and then scores its plan."

_MOST_TRACEBACKS = 3
_MOST_CHARACTERS = 20_000


def time_blocks(standings: Standings, drawn: bool) -> Iterator[Block]:
    seconds = pl.col("seconds")
    table = standings.cells.group_by("variant", maintain_order=True).agg(
        mean_planning=pl.col("plan_seconds").mean(),
        mean_scoring=(seconds - pl.col("plan_seconds")).mean(),
        median_cell=seconds.median(),
        longest_cell=seconds.max(),
        all_cells=seconds.sum(),
    )
    shown = standings.shown(table)
    rows = [
        {"method": row.pop("variant")} | {k.replace("_", " "): _seconds(v) for k, v in row.items()}
        for row in shown.iter_rows(named=True)
    ]
    caption = "CPU seconds by method." + omissions(standings, shown)
    yield Table(f"times{standings.suffix}", caption, table, rows, folded=len(rows) > 12)


def trouble_blocks(run: StoredRun) -> Iterator[Block]:
    """Cells without a plan. Reasons that differ only in their numbers share a row."""
    cells = run.cells.filter(pl.col("status") != "ok")
    if cells.is_empty():
        yield Text("paragraph", "None: every finished cell has a plan.")
        return
    gist = pl.col("reason").fill_null("").str.strip_chars().str.split("\n").list.last()
    cells = cells.select("status", "method", "variant", "instance", "reason", gist=gist)
    kinds = (
        cells.with_columns(kind=pl.col("gist").str.replace_all(r"\d[\d.,]*", "#"))
        .group_by("status", "method", "kind", maintain_order=True)
        .agg(pl.col("instance", "gist", "reason").first(), cells=pl.len())
        .sort("status", "cells", descending=[False, True], maintain_order=True)
    )
    rows = [
        {
            "method": run.label(row["method"]),
            "cells": f"{row['cells']:,} {row['status']}",
            "reason": shortened(row["gist"], 300),
            "first instance": row["instance"],
        }
        for row in kinds.head(MOST_ROWS).iter_rows(named=True)
    ]
    caption = "An infeasible cell has no plan. A failed one met a fault, and the next run tries it."
    if len(kinds) > len(rows):
        caption += f" {len(rows)} of {len(kinds):,} reasons."
    data = cells.drop("reason").rename({"gist": "reason"})
    yield Table("unsolved", caption, data, rows, (kinds["status"] == "failed").to_list())
    for row in kinds.filter(status="failed").head(_MOST_TRACEBACKS).iter_rows(named=True):
        yield _code(f"Traceback of {row['method']} on {row['instance']}", row["reason"] or "")


def provenance_blocks(run: StoredRun) -> Iterator[Block]:
    record = run.record
    yield Text("paragraph", "This command repeats the run, and computes what its store lacks:")
    yield Text("command", record["command"])
    if len(run.cells):
        yield _instances(run.cells)
        yield _methods(run)
    versions = ", ".join(f"{name} {v}" for name, v in json.loads(record["versions"]).items())
    commit = f" Commit {record['git_commit']}." if record["git_commit"] else ""
    reused = counted(record["reused"], "cell")
    yield Text("paragraph", f"Run on {record['host']}; {reused} reused. {versions}.{commit}")
    yield _code("The resolved config", record["config"])
    query = f"SELECT * FROM {run.table} WHERE study = '{record['study']}'"
    store = shlex.quote(run.store.folder.location)
    yield Text("paragraph", "Every cell of this page:")
    yield Text("command", f'selsp query "{query}" --store {store} --format csv')


def _instances(cells: pl.DataFrame) -> Table:
    table = cells.group_by("generator", "family", maintain_order=True).agg(
        instances=pl.col("instance").n_unique(), cells=pl.len()
    )
    rows = [
        {key: value if isinstance(value, str) else number(value) for key, value in row.items()}
        for row in table.head(MOST_ROWS).iter_rows(named=True)
    ]
    return Table("instances", "The instances.", table, rows)


def _methods(run: StoredRun) -> Table:
    calls = run.cells.group_by("method", maintain_order=True).agg(
        pl.col("params").unique(maintain_order=True), cells=pl.len()
    )
    table = calls.select(
        "method",
        variants=pl.col("params").list.len(),
        cells="cells",
        grid=pl.Series([_grid(texts) for texts in calls["params"]], dtype=pl.String),
    )
    rows = [
        {"method": run.label(method)}
        | ({"name in the config": method} if run.labels else {})
        | {"variants": number(variants), "cells": number(count)}
        | ({"grid": shortened(grid, 400)} if any(table["grid"]) else {})
        for method, variants, count, grid in table.head(MOST_ROWS).iter_rows()
    ]
    return Table(
        "methods",
        "The methods. Each setting of a grid is a variant; the config has all parameters.",
        table,
        rows,
    )


def _grid(objects: pl.Series) -> str:
    values: dict[str, dict[str, None]] = {}
    for text in objects:
        for name, value in json.loads(text).items():
            values.setdefault(name, {})[level_name(value)] = None
    return "; ".join(
        f"{name}: {', '.join(levels)}" for name, levels in values.items() if len(levels) > 1
    )


def _code(title: str, text: str) -> Text:
    half = _MOST_CHARACTERS // 2
    body = text if len(text) <= _MOST_CHARACTERS else f"{text[:half]}\n[...]\n{text[-half:]}"
    return Text("code", f"{shortened(title, 200)}\n{body}")


def _seconds(value: float | None) -> str:
    return "<0.001" if value is not None and value < 0.001 else number(value, 2)
