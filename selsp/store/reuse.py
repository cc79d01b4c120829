"""Which stored cells a run may reuse: each key's latest result, unless failed or withdrawn.

An index holds each key's latest result, so that a run opens only the parts of `history` that it
uses. It notes the parts that it covers, and whoever reads it adds the others.

A withdrawal is a file of keys, each with the last run whose result may not be reused. A recompute
writes one first, so that the next run finishes the job if it is cut short. `prune` writes one for
the cells that it is about to drop.
"""

import json
from contextlib import suppress

import polars as pl

from selsp.store.schema import HISTORY
from selsp.store.store import Store

INDEX = "index/keys.parquet"
WITHDRAWALS = "withdrawals"

_ENTRIES = pl.Schema(
    dict.fromkeys(("key", "computed_by", "status", "libraries", "part"), pl.String)
)
_RECOMPUTE = f"{WITHDRAWALS}/recompute-"


class Reusable:
    """`cells` has those keys that need no computing, with `computed_by`, `status`, `libraries`."""

    def __init__(self, store: Store, keys: pl.Series, with_failures: bool = False) -> None:
        self._store = store
        self._withdrawals = store.folder.parquet_files(WITHDRAWALS)
        cells = _latest_results(store)[0].join(keys.to_frame("key"), on="key", how="semi")
        self.stored = cells.select("key", "computed_by")
        """The keys with a result of any kind."""
        for name in self._withdrawals:
            cells = cells.join(_withdrawn(store, name, cells), on="key", how="anti")
        cells = cells.filter((pl.col("status") != "failed") | with_failures)
        self._parts = set(cells["part"].unique())
        self.cells = cells.drop("part")

    def check(self) -> None:
        """Raise if a file that holds one of these cells is damaged."""
        self._store.folder.scan_all(sorted(self._parts), HISTORY)

    def still_holds(self) -> bool:
        """Ask this once the run's grid is written. After a yes, no prune can drop these cells.

        A prune withdraws cells, then reads the grids, and only then drops any. So either it sees
        the grid, or this sees its withdrawal or, once that is gone, the parts that it changed.
        """
        withdrawals = set(self._store.folder.parquet_files(WITHDRAWALS))
        parts = {part.name for part in self._store.history.parts()}
        is_pruning = any(not n.startswith(_RECOMPUTE) for n in withdrawals - set(self._withdrawals))
        return self._parts <= parts and not is_pruning


def withdraw_for_recompute(store: Store, run: str, found: Reusable) -> None:
    """Keep later runs from reusing these results, or earlier ones of their keys."""
    if len(found.stored):
        store.folder.write(f"{_RECOMPUTE}{run}.parquet", found.stored)


def update_index(store: Store) -> None:
    """Take in the new parts, and delete the withdrawals of recomputes that are complete."""
    entries, covered = _latest_results(store)
    if covered is not None:
        store.folder.write(INDEX, entries, parts=json.dumps(covered))
    for name in store.folder.parquet_files(WITHDRAWALS):
        if name.startswith(_RECOMPUTE) and _withdrawn(store, name, entries).is_empty():
            store.folder.delete(name)


def _withdrawn(store: Store, name: str, entries: pl.DataFrame) -> pl.DataFrame:
    pairs = entries.lazy().join(store.folder.scan(name), on="key", suffix="_limit")
    return (
        pairs.filter(pl.col("computed_by") <= pl.col("computed_by_limit")).select("key").collect()
    )


def _latest_results(store: Store) -> tuple[pl.DataFrame, list[str] | None]:
    """The index brought up to date, and the parts that it covers if the stored one is behind.

    A key whose latest result is lost has none, since an older one may be stale.
    """
    entries, covered = pl.LazyFrame(schema=_ENTRIES), []
    with suppress(FileNotFoundError):
        entries, notes = store.folder.scan_with_notes(INDEX)
        covered = json.loads(notes["parts"])
    parts = [part.name for part in store.history.parts()]
    if parts == covered:
        return entries.collect(), None
    found = [entries.filter(pl.col("part").is_in(parts)).collect()]
    for name in sorted(set(parts) - set(covered)):
        cells = store.folder.scan(name).with_columns(computed_by="run", part=pl.lit(name))
        found.append(cells.select(_ENTRIES.names()).collect())
    return pl.concat(found).sort("computed_by").unique("key", keep="last"), parts
