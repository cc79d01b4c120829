"""Keep the files that analysts read in step with each study's latest run."""

import json
from collections import defaultdict
from functools import partial

import polars as pl
import pyarrow.parquet as pq

from selsp.store import tables
from selsp.store.schema import RESULT_COLUMNS
from selsp.store.store import Store

RESULTS = "results/results.parquet"
"""One file for all studies, so that no reader has to merge their different columns."""

Versions = dict[str, list[str | int]]
"""For each study, its latest run and the number of batches that the run has stored."""


def publish(store: Store, study: str) -> None:
    """Rebuild the views of a study, and of any other that is out of date.

    Writers take no lock, since S3 has none. Each looks again after writing, so the last to
    write repairs whatever an overlapping writer left stale.
    """
    touched = {study}
    wanted = _versions(store)
    while True:
        touched = store.steadily(partial(_rebuild, store, wanted, touched))
        written, wanted = wanted, _versions(store)
        if _settled(store, written, wanted):
            return


def _settled(store: Store, written: Versions, wanted: Versions) -> bool:
    """A run that is still going will publish again, so its new batches need no second pass."""
    moved = (version[0] for study, version in wanted.items() if written.get(study) != version)
    return all(store.record(str(run))["state"] == "running" for run in moved)


def _rebuild(store: Store, wanted: Versions, touched: set[str]) -> set[str]:
    shown, old = _shown(store)
    stale = {
        study
        for study, version in wanted.items()
        if shown.get(study) != version or study in touched or _lacks_details(store, study)
    }
    fresh = []
    for study in sorted(stale):
        run = str(wanted[study][0])
        for table, build in tables.DETAILS.items():
            store.folder.write(f"{table}/{study}.parquet", build(store, run))
        fresh.append(tables.results(store, run))
    kept = [] if old is None else [_rows_of(old, set(wanted) - stale)]
    store.folder.write(RESULTS, tables.stacked([*kept, *fresh]), versions=json.dumps(wanted))
    return stale


def _rows_of(results: pl.DataFrame, studies: set[str]) -> pl.DataFrame:
    """Without the columns that only other studies have. A parameter may be null throughout."""
    rows = results.filter(pl.col("study").is_in(studies))
    named = pl.concat([rows["params"].unique(), rows["factors"].unique()])

    def is_theirs(column: pl.Series) -> bool:
        key = json.dumps(column.name, ensure_ascii=False) + ":"
        return bool(column.count() or named.str.contains(key, literal=True).any())

    return rows.select(c.name for c in rows if c.name in RESULT_COLUMNS or is_theirs(c))


def _shown(store: Store) -> tuple[Versions, pl.DataFrame | None]:
    if not store.folder.exists(RESULTS):
        return {}, None
    with store.folder.open(RESULTS) as file:
        parquet = pq.ParquetFile(file)
        versions = json.loads((parquet.metadata.metadata or {}).get(b"versions", "{}"))
        return versions, pl.DataFrame(parquet.read())


def _lacks_details(store: Store, study: str) -> bool:
    return not all(store.folder.exists(f"{table}/{study}.parquet") for table in tables.DETAILS)


def _versions(store: Store) -> Versions:
    batches: dict[str, int] = defaultdict(int)
    for part in store.history.parts():
        batches[part.run] += part.last - part.first + 1
    return {study: [run, batches[run]] for study, run in store.latest_runs().items()}
