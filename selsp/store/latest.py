"""`latest`: the latest result of every cell that any run of a study has listed."""

import json
from contextlib import suppress

import polars as pl

from selsp.store.schema import CELL_IDENTITY
from selsp.store.store import Store
from selsp.store.tables import scan_flat_cells

Batches = dict[str, int]
"""For each of a study's runs, how many batches of cells it has stored."""

_HIGH, _LOW = (pl.struct(CELL_IDENTITY).hash(seed).cast(pl.UInt128) for seed in (1, 2))
_NAME = _HIGH * 2**64 + _LOW
"""Stands for a cell's identity in a tenth of the room. It has too many bits to match by chance."""
_IS_FORMAT_1 = pl.col("fingerprint").is_null()


def latest_cells(store: Store, study: str) -> pl.DataFrame:
    """The study's rows, with the columns of `scan_flat_cells`."""
    stored = store.history.batches()
    batches = {run: stored.get(run, 0) for run in store.runs_of(study)}
    return _brought_up_to_date(store, study, batches).collect()


def save_latest(store: Store, study: str, batches: Batches) -> None:
    cells = _brought_up_to_date(store, study, batches)
    store.folder.write(_file(study), cells, batches=json.dumps(batches))


def _file(study: str) -> str:
    return f"latest/{study}.parquet"


def _brought_up_to_date(store: Store, study: str, batches: Batches) -> pl.LazyFrame:
    """The file notes the runs that it covers, so only those that have moved since are read."""
    cells, covered = _saved(store, study, batches)
    moved = [run for run in batches if covered.get(run) != batches[run]]
    for run in moved:
        new = scan_flat_cells(store, run)
        cells = new if cells is None else _merged(cells, new, run)
        if run != moved[-1]:  # A merge reads its input several times.
            cells = cells.collect().lazy()
    if cells is None:
        raise FileNotFoundError(f"the runs of {study}")
    return cells


def _saved(store: Store, study: str, batches: Batches) -> tuple[pl.LazyFrame | None, Batches]:
    """Nothing, if the store has since lost a run or a result that the file covers."""
    with suppress(FileNotFoundError):
        cells, notes = store.folder.scan_with_notes(_file(study))
        covered = json.loads(notes["batches"])
        sources = cells.select("computed_by").unique().collect().to_series()
        is_whole = all(batches.get(run, -1) >= count for run, count in covered.items())
        if is_whole and set(sources) <= store.history.batches().keys():
            return cells, covered
    return None, {}


def _merged(old: pl.LazyFrame, new: pl.LazyFrame, run: str) -> pl.LazyFrame:
    """Runs may finish out of order, so `old` may hold rows of a later run than `new`'s."""
    theirs, ours = (
        side.select(name=_NAME, is_later=pl.col("run") > run, is_format_1=_IS_FORMAT_1).collect(
            engine="streaming"
        )
        for side in (old, new)
    )
    later = theirs.filter("is_later")["name"]
    replaced = theirs.filter(~pl.col("is_later")).join(ours, on="name", how="semi")["name"]
    cells = pl.concat([_without(old, replaced), _without(new, later)])
    if not (theirs["is_format_1"].any() or ours["is_format_1"].any()):
        return cells
    # Format 1 recorded less of a cell, so its rows give way to any that match in the rest.
    known = [name for name in CELL_IDENTITY if name not in ("fingerprint", "evaluation")]
    return cells.filter(~_IS_FORMAT_1 | _IS_FORMAT_1.all().over(known))


def _without(cells: pl.LazyFrame, names: pl.Series) -> pl.LazyFrame:
    return cells.filter(~_NAME.is_in(names.implode())) if len(names) else cells
