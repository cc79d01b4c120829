"""Each method's means in each finished run of a study, kept so that a run is read only once."""

import hashlib
import json
from contextlib import suppress
from typing import Any

import polars as pl

from selsp.store.folder import DamagedError
from selsp.store.store import LostGridError, Store

FIGURES = pl.Schema(
    {
        "run": pl.String(),
        "started": pl.Datetime("us", "UTC"),
        **dict.fromkeys(("trigger", "git_commit", "config_commit", "versions"), pl.String()),
        **dict.fromkeys(("method", "family", "field"), pl.String()),
        **dict.fromkeys(("cells", "ok"), pl.Int64()),
        **dict.fromkeys(("cost", "service", "seconds"), pl.Float64()),
    }
)
"""`field` hashes the instances that the method solved. Only means over the same ones compare."""


def run_figures(store: Store, study: str, save: bool) -> pl.DataFrame:
    """A row for each run and method, oldest run first."""
    name, runs = f"reports/{study}/trend.parquet", store.runs_of(study)
    figures, covered = FIGURES.to_frame(), set[str]()
    with suppress(FileNotFoundError, DamagedError):
        rows, notes = store.folder.scan_with_notes(name)
        figures = rows.filter(pl.col("run").is_in(runs)).collect()
        covered = set(json.loads(notes["runs"])) & set(runs)
    records = [store.record(run, study) for run in runs if run not in covered]
    finished = (_means(store, record) for record in records if record["state"] == "finished")
    figures = pl.concat([figures, *finished]).sort("run", maintain_order=True)
    covered.update(record["run"] for record in records if record["state"] != "running")
    if save:
        store.folder.write(name, figures, runs=json.dumps(sorted(covered)))
    return figures


def _means(store: Store, record: dict[str, Any]) -> pl.DataFrame:
    try:
        cells = store.cells(record["run"])
    except LostGridError:
        return FIGURES.to_frame()
    is_ok = pl.col("status") == "ok"
    plants = pl.concat_str("instance", "fingerprint", ignore_nulls=True).filter(is_ok)
    means = cells.group_by("method", "family", maintain_order=True).agg(
        pl.col("cost", "service", "seconds").filter(is_ok).mean(),
        field=plants.unique().sort().str.join("\n"),
        cells=pl.len(),
        ok=is_ok.sum(),
    )
    table = means.collect()
    fields = [hashlib.sha256(text.encode()).hexdigest()[:16] for text in table["field"]]
    facts = {name: pl.lit(record[name], FIGURES[name]) for name in FIGURES if name in record}
    del facts["cells"]
    table = table.with_columns(field=pl.Series(fields, dtype=pl.String), **facts)
    return table.select(FIGURES.names()).cast(FIGURES)
