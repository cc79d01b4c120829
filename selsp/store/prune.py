"""Drop runs, and the cells that no run lists, in steps that each leave a whole store."""

import uuid
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import polars as pl

from selsp.store.baselines import pinned_run
from selsp.store.history import Part
from selsp.store.latest import latest_cells
from selsp.store.reuse import INDEX, WITHDRAWALS
from selsp.store.schema import CELL_IDENTITY
from selsp.store.shards import Array, Shard, all_shards, open_arrays
from selsp.store.status import running_shards, was_killed
from selsp.store.store import Store, grid_file, run_file, stem
from selsp.store.views import publish

_DROPPING = "dropping"
"""Has a file for each run that is half dropped. Without one, a grid may be of a run just begun."""
_PRUNING = f"{WITHDRAWALS}/prune-"
_RESULT = ("key", "computed_by")


@dataclass(frozen=True)
class Pruning:
    """What a prune would drop."""

    runs: dict[str, str]
    """Each run's study."""
    spared: dict[str, str]
    """The runs that were asked for but must stay, each with the reason."""
    cells: int
    """The results in `history` that no remaining run lists."""
    leaving_latest: int
    """The cells that only these runs list."""
    is_resuming: bool
    """Whether an earlier prune was cut short."""
    shards: list[Shard]
    """Those whose cells need no place of their own: they are in a run, or were given up."""

    @classmethod
    def of(cls, store: Store, study: str | None, keep: int | None) -> "Pruning":
        """All but the last `keep` runs of a study or of each. With no `keep`, the named study."""
        if study is not None and not is_half_pruned(store):
            store.require_study(study)
        runs: dict[str, str] = {}
        spared: dict[str, str] = {}
        for name in [study] if study is not None else store.latest_runs() if keep else []:
            old = store.runs_of(name)[: -keep if keep else None]
            reasons = _needed_runs(store, name, old, keeps_study=bool(keep))
            spared |= {run: reasons[run] for run in old if run in reasons}
            runs |= {run: name for run in old if run not in reasons}
        shards = _spent_shards(store, study, keep)
        cells = sum(map(len, _unlisted(store, [*runs, *(s.run for s in shards)]).values()))
        leaving = sum(_leaving_latest(store, name, runs) for name in set(runs.values()))
        return cls(runs, spared, cells, leaving, is_half_pruned(store), shards)

    @property
    def is_empty(self) -> bool:
        return not (self.runs or self.cells or self.is_resuming or self.shards)

    def apply(self, store: Store) -> None:
        """A run's record goes before its grid, and its grid before its cells."""
        store.create()
        for run, study in self.runs.items():
            if run != pinned_run(store, study):  # It may have been pinned while the user read.
                store.folder.write(f"{_DROPPING}/{run}.parquet", pl.DataFrame({"study": study}))
                store.folder.delete(run_file(run, study))
        marks, dropped = store.folder.parquet_files(_DROPPING), _half_dropped(store)
        for run in dropped:
            store.folder.delete(grid_file(run))
        for name in {shard.array.name for shard in self.shards}:
            store.folder.delete(name)
        for shard in self.shards:
            store.folder.delete(grid_file(shard.run))
        publish(store, *dropped.values())
        _drop_unlisted_cells(store)
        _drop_empty_shards(store)
        store.steadily(lambda: _drop_unused_instances(store))
        for study in set(dropped.values()) - store.latest_runs().keys():
            store.folder.delete_folder(f"reports/{study}")
        for name in marks:
            store.folder.delete(name)


def is_half_pruned(store: Store) -> bool:
    """Whether a prune was cut short."""
    return bool(store.folder.parquet_files(_DROPPING))


def _needed_runs(store: Store, study: str, runs: list[str], keeps_study: bool) -> dict[str, str]:
    records = (store.record(run, study) for run in runs)
    running = (r["run"] for r in records if r["state"] == "running" and not was_killed(r))
    reasons: dict[str | None, str] = dict.fromkeys(running, "is still running")
    if keeps_study:  # The next comparison may need them.
        reasons[store.last_finished(study)] = "is the last that finished"
        reasons[store.last_finished(study, trigger="refresh")] = "is the last refresh"
    reasons[pinned_run(store, study)] = "is the baseline"
    return {run: reason for run, reason in reasons.items() if run}


def _spent_shards(store: Store, study: str | None, keep: int | None) -> list[Shard]:
    """An array that lacks shards goes with its study, or under `keep` once a run overtakes it."""
    unfinished, latest = open_arrays(store.folder), store.latest_runs()
    grids = set(store.folder.parquet_files("grids"))
    arrays: dict[Array, list[Shard]] = {}
    for shard in all_shards(store.folder):
        if grid_file(shard.run) in grids:
            arrays.setdefault(shard.array, []).append(shard)

    def is_spent(array: Array, shards: list[Shard]) -> bool:
        is_overtaken = shards[-1].run < latest.get(array.study, "")
        is_named = (is_overtaken and study in (None, array.study)) if keep else study == array.study
        return (array not in unfinished or is_named) and not running_shards(store, shards)

    return [s for array, shards in arrays.items() if is_spent(array, shards) for s in shards]


def _drop_empty_shards(store: Store) -> None:
    """A shard's record stays while `history` has a cell of it."""
    shards = all_shards(store.folder)  # Listed first, since a shard writes its grid before it.
    kept = {*map(stem, store.folder.parquet_files("grids")), *store.history.batches()}
    for shard in shards:
        if shard.run not in kept:
            store.folder.delete(shard.name)


def _leaving_latest(store: Store, study: str, runs: Iterable[str]) -> int:
    cells = latest_cells(store, study).filter(pl.col("run").is_in(list(runs)))
    for run in set(store.runs_of(study)) - set(runs):
        grid = store.grid(run).select(CELL_IDENTITY).collect()
        cells = cells.join(grid, on=CELL_IDENTITY, how="anti", nulls_equal=True)
    return len(cells)


def _half_dropped(store: Store) -> dict[str, str]:
    """Each such run's study."""
    names, listed = store.folder.parquet_files(_DROPPING), store.run_studies()
    marks = (name for name in names if stem(name) not in listed)
    return {stem(name): store.folder.scan(name).collect().item() for name in marks}


def _unlisted(store: Store, dropped: Iterable[str] = ()) -> dict[Part, pl.DataFrame]:
    """The results in each part that no other run lists."""
    parts = store.history.parts()  # Listed first, since a run writes its grid before its cells.
    gone = {*dropped, *_half_dropped(store)}
    runs = {*store.run_studies(), *map(stem, store.folder.parquet_files("grids"))} - gone
    listed = pl.DataFrame(schema=dict.fromkeys(_RESULT, pl.String))
    for run in runs:
        listed = pl.concat([listed, store.grid(run).select(_RESULT).collect()]).unique()
    by_run = listed.partition_by("computed_by", as_dict=True)
    found = {}
    for part in parts:
        cells = store.folder.scan(part.name).select("key", computed_by="run").collect()
        found[part] = cells.join(by_run.get((part.run,), listed.clear()), on=_RESULT, how="anti")
    return {part: cells for part, cells in found.items() if len(cells)}


def _drop_unlisted_cells(store: Store) -> None:
    """A run that begins meanwhile may come to list some. See `Reusable.still_holds`."""
    store.steadily(store.history.compact)
    doomed = store.steadily(lambda: _unlisted(store))
    now = datetime.now(UTC)
    revision = f"{now:%Y%m%d-%H%M%S-%f}-{uuid.uuid4().hex[:4]}"
    own = f"{_PRUNING}{revision}.parquet"
    if doomed:
        withdrawn = pl.concat(doomed.values())
        store.folder.write(own, withdrawn)
        for part, cells in store.steadily(lambda: _unlisted(store)).items():
            _revise(store, part, cells.join(withdrawn, on=_RESULT, how="semi"), revision)
        store.steadily(store.history.compact)
        store.folder.delete(INDEX)  # An older result of a dropped key is now its latest.
    abandoned = f"{_PRUNING}{now - timedelta(days=1):%Y%m%d-%H%M%S}"
    for name in store.folder.parquet_files(WITHDRAWALS):
        if name == own or _PRUNING <= name < abandoned:
            store.folder.delete(name)


def _revise(store: Store, part: Part, dropped: pl.DataFrame, revision: str) -> None:
    with suppress(FileNotFoundError):  # Merged meanwhile, and left to the next prune.
        kept = store.folder.scan(part.name).filter(~pl.col("key").is_in(dropped["key"].implode()))
        if kept.select(pl.len()).collect().item():
            store.folder.write(part._replace(revision=revision).name, kept)
        store.folder.delete(part.name)


def _drop_unused_instances(store: Store) -> None:
    """A run that begins meanwhile may count on a file, which is then put back."""

    def used() -> set[str]:
        return set(store.runs()["instance_set"])

    names, kept = store.folder.parquet_files("instance_sets"), used()
    dropped = {name: store.folder.scan(name) for name in names if stem(name) not in kept}
    for name in dropped:
        store.folder.delete(name)
    for name in dropped.keys() & {f"instance_sets/{digest}.parquet" for digest in used()}:
        store.folder.write(name, dropped[name])
