"""Read the store's tables by name or with SQL."""

import re
import sys

import polars as pl

from selsp.core.errors import InputError, unknown_name
from selsp.store import tables
from selsp.store.latest import latest_cells
from selsp.store.store import VIEWS, Store, shards_missing
from selsp.store.views import RESULTS

TABLES = (*VIEWS, "latest", "history", "runs")


def scan_table(store: Store, table: str, study: str | None = None) -> pl.LazyFrame:
    """One table, for all studies or for one."""
    if table not in TABLES:
        raise unknown_name("table", table, TABLES)
    _mention_shards(store, [table], study)
    return _scan(store, table, study)


def _scan(store: Store, table: str, study: str | None) -> pl.LazyFrame:
    if table == "latest":
        return _latest(store, list(store.latest_runs()) if study is None else [study])
    if table in VIEWS:
        return _scan_view(store, table) if study is None else _build(store, table, study)
    rows = store.history.scan() if table == "history" else store.runs().lazy()
    return rows if study is None else rows.filter(pl.col("study") == study)


def run_sql(store: Store, sql: str, study: str | None = None) -> pl.DataFrame:
    """The answer to a query in polars SQL, over all studies or one."""
    named = [table for table in TABLES if re.search(rf"\b{table}\b", sql, re.IGNORECASE)]

    def answer() -> pl.DataFrame:
        frames = {table: _scan(store, table, study) for table in named or TABLES}
        return pl.SQLContext(frames).execute(sql).collect()

    _mention_shards(store, named or list(TABLES), study)
    try:
        return store.steadily(answer)
    except (pl.exceptions.PolarsError, OSError) as error:
        raise _explained(error, store, named, study) from None


def _mention_shards(store: Store, named: list[str], study: str | None) -> None:
    """Only `history` and `runs` show a job array before all its shards have ended."""
    if {*named} <= {"history", "runs"}:
        return
    shown = [name for name in store.latest_runs() if study in (None, name)]
    for name in store.awaited_studies():
        if study in (None, name):
            words = f"{shards_missing(name)} Until they end, only `history` has the new cells."
            if not shown:
                raise InputError(words)
            print(words, file=sys.stderr)
    if not shown and study is None:
        raise InputError(f"There are no results in {store.folder.location}.")


def _scan_view(store: Store, table: str) -> pl.LazyFrame:
    """What has no file, as when a first run has yet to publish, is built from the records."""
    files, studies = store.folder.parquet_files(table), sorted(store.latest_runs())
    if table != "results":
        names = {study: f"{table}/{study}.parquet" for study in studies}
        return pl.concat(
            store.folder.scan(name) if name in files else _build(store, table, study)
            for study, name in names.items()
        )
    if RESULTS in files:
        return store.folder.scan(RESULTS)
    return tables.stacked([_build(store, table, study) for study in studies])


def _latest(store: Store, studies: list[str]) -> pl.LazyFrame:
    for study in studies:
        _latest_run(store, study)
    return tables.stacked([tables.spread(latest_cells(store, study)).lazy() for study in studies])


def _latest_run(store: Store, study: str) -> str:
    """Whether or not shards have begun since. A misspelt name is an error."""
    return store.latest_runs().get(study) or store.latest_run(study)


def _build(store: Store, table: str, study: str) -> pl.LazyFrame:
    run = _latest_run(store, study)
    if table == "results":
        return tables.results(store, run).lazy()
    return tables.DETAILS[table](store, run)


def _explained(error: Exception, store: Store, named: list[str], study: str | None) -> InputError:
    cause = str(error).strip().splitlines()[0]
    if relation := re.search(r"relation '(.*)' was not found", cause):
        return unknown_name("table", relation[1], TABLES)
    if column := re.search(r'unable to find column "(.*?)"', cause):
        schemas = (_scan(store, table, study).collect_schema() for table in named)
        return unknown_name("column", column[1], {name for schema in schemas for name in schema})
    return InputError(f"The query failed: {cause}")
