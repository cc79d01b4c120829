"""Keep the files that analysts read in step with each study's runs."""

import json
from functools import partial

import polars as pl

from selsp.store import tables
from selsp.store.latest import Batches, save_latest
from selsp.store.schema import RESULT_COLUMNS
from selsp.store.store import Store, stem

RESULTS = "results/results.parquet"
"""One file for all studies, so that no reader has to merge their different columns."""
BY_STUDY = (*tables.DETAILS, "latest")
"""The views that have a file for each study."""

Versions = dict[str, Batches]


def publish(store: Store, *studies: str) -> None:
    """Rebuild the views of these studies, and of any other that is out of date.

    Writers take no lock, since S3 has none. Each looks again after writing, so the last to
    write repairs whatever an overlapping writer left stale.
    """
    touched = set(studies)
    while True:
        written, touched = store.steadily(partial(_rebuild, store, touched))
        if store.steadily(partial(_settled, store, written)):
            return


def _settled(store: Store, written: Versions) -> bool:
    """A run that is still going will publish again, so its new batches need no second pass."""
    wanted = _versions(store)
    if any(runs.keys() - wanted.get(study, {}).keys() for study, runs in written.items()):
        return False
    return all(
        store.record(run, study)["state"] == "running"
        for study, runs in wanted.items()
        for run, batches in runs.items()
        if written.get(study, {}).get(run) != batches
    )


def _rebuild(store: Store, touched: set[str]) -> tuple[Versions, set[str]]:
    wanted, (shown, old) = _versions(store), _shown(store)
    whole = set.intersection(*({*map(stem, store.folder.parquet_files(t))} for t in BY_STUDY))
    stale = {s for s in wanted if shown.get(s) != wanted[s] or s in touched or s not in whole}
    fresh = []
    for study in sorted(stale):
        run = max(wanted[study])
        for table, build in tables.DETAILS.items():
            store.folder.write(f"{table}/{study}.parquet", build(store, run))
        save_latest(store, study, wanted[study])
        fresh.append(tables.scan_spread(tables.scan_flat_cells(store, run)))
    for study in (shown.keys() | touched) - wanted.keys():
        for table in BY_STUDY:
            store.folder.delete(f"{table}/{study}.parquet")
    others = set(wanted) - stale
    kept = [_rows_of(old, others)] if old is not None and others else []
    if wanted:
        store.folder.write(RESULTS, tables.stacked([*kept, *fresh]), batches=json.dumps(wanted))
    else:
        store.folder.delete(RESULTS)
    return wanted, stale


def _rows_of(results: pl.LazyFrame, studies: set[str]) -> pl.LazyFrame:
    """Without the columns that only other studies have. A parameter may be null throughout."""
    rows = results.filter(pl.col("study").is_in(studies))
    objects = [rows.select(text=name).unique() for name in ("params", "factors")]
    named, counts = pl.collect_all([pl.concat(objects), rows.count()], engine="streaming")

    def is_theirs(count: pl.Series) -> bool:
        key = json.dumps(count.name, ensure_ascii=False) + ":"
        return bool(count.item() or named["text"].str.contains(key, literal=True).any())

    return rows.select(c.name for c in counts if c.name in RESULT_COLUMNS or is_theirs(c))


def _shown(store: Store) -> tuple[Versions, pl.LazyFrame | None]:
    try:
        rows, notes = store.folder.scan_with_notes(RESULTS)
    except FileNotFoundError:
        return {}, None
    return json.loads(notes.get("batches", "{}")), rows


def _versions(store: Store) -> Versions:
    batches = store.history.batches()
    versions: Versions = {}
    for run, study in store.run_studies().items():
        versions.setdefault(study, {})[run] = batches.get(run, 0)
    return versions
