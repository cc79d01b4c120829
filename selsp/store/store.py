"""A store: its format version, its runs, and the cells that each run lists."""

import json
import os
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import polars as pl

from selsp.core.errors import InputError, unknown_name
from selsp.store.blocks import joined
from selsp.store.folder import DamagedError, Folder
from selsp.store.history import History
from selsp.store.schema import FORMAT, RUNS
from selsp.store.shards import Shard, all_shards, open_arrays

DEFAULT_STORE = "selsp-store"
VIEWS = ("results", "products", "replications", "plans", "instances")
"""Folders that show each study's latest run, rebuilt from the records."""
RECORDS = ("history", "runs", "grids", "instance_sets")

_MARKER = "selsp-store.json"
_RUN_FILE = re.compile(r"runs/(?P<run>\d{8}-\d{6}-\d{3}-\w{4})_(?P<study>.+)\.parquet")
_ATTEMPTS = 5
_ATTEMPTS_IN_ALL = 200

Result = TypeVar("Result")


class LostGridError(InputError):
    """The file that lists a run's cells is gone."""


class Store:
    """A folder or S3 prefix of Parquet files, which need not exist yet."""

    def __init__(self, location: str | os.PathLike[str] = DEFAULT_STORE) -> None:
        self.folder = Folder(location)
        self.history = History(self.folder)
        self.heal: Callable[[DamagedError], None] | None = None
        """What a writer does about a damaged file. A reader has nothing, and only names it."""
        if self.folder.exists(_MARKER):
            self.folder.may_hold_format_1 = self._read_format() < FORMAT
        else:
            self._refuse_foreign_files()

    @classmethod
    def existing(cls, location: str | os.PathLike[str] = DEFAULT_STORE) -> "Store":
        """A store to read from."""
        store = cls(location)
        if not store.run_studies() and not all_shards(store.folder):
            raise InputError(
                f"There are no results in {store.folder.location}. "
                "Make some with `selsp run`, or name another store."
            )
        return store

    def create(self) -> None:
        """Make the folder a store of today's format, which also shows that it can be written."""
        if self.folder.may_hold_format_1:
            # Readers bear a mixture of formats until the marker changes, so this may be killed.
            for name in self.files():
                self.steadily(partial(self._convert, name))
            self.folder.may_hold_format_1 = False
        self.folder.write_bytes(_MARKER, json.dumps({"format": FORMAT}).encode())

    def files(self) -> list[str]:
        """The records and views, without any file that a user has put among them."""
        runs = self.run_studies()
        shown = {"results", *runs.values()}
        views = (name for table in VIEWS for name in self.folder.parquet_files(table))
        return [
            *(part.name for part in self.history.parts()),
            *(run_file(run, study) for run, study in runs.items()),
            *self.folder.parquet_files("grids"),
            *self.folder.parquet_files("instance_sets"),
            *(name for name in views if stem(name) in shown),
        ]

    def run_studies(self) -> dict[str, str]:
        """Each run's study, oldest run first."""
        matches = map(_RUN_FILE.fullmatch, self.folder.parquet_files("runs"))
        return {match["run"]: match["study"] for match in matches if match}

    def runs_of(self, study: str) -> list[str]:
        """A study's runs, oldest first."""
        return [run for run, its_study in self.run_studies().items() if its_study == study]

    def latest_runs(self) -> dict[str, str]:
        """Each study's latest run."""
        return {study: run for run, study in self.run_studies().items()}

    def latest_run(self, study: str) -> str:
        """An error if shards have begun since, as that run would pass for theirs."""
        if study in self.awaited_studies():
            raise InputError(shards_missing(study))
        latest = self.latest_runs()
        if study not in latest:
            raise unknown_name("stored study", study, latest)
        return latest[study]

    def require_study(self, study: str) -> None:
        """Refuse a misspelt name."""
        known = {*self.latest_runs(), *(shard.array.study for shard in all_shards(self.folder))}
        if study not in known:
            raise unknown_name("stored study", study, known)

    def awaited_studies(self) -> dict[str, str]:
        """Those whose last work is a job array that lacks a shard, with their last shard's run."""
        arrays = open_arrays(self.folder)
        last = {shard.array.study: shard for shard in all_shards(self.folder)} if arrays else {}
        runs = self.latest_runs() if last else {}
        return {n: s.run for n, s in last.items() if s.array in arrays and s.run > runs.get(n, "")}

    def find_run(self, start: str) -> str:
        """The run whose id begins so."""
        runs = [run for run in self.run_studies() if run.startswith(start)]
        if not runs:
            raise unknown_name("run", start, self.run_studies())
        if len(runs) > 1:
            raise InputError(
                f"{len(runs)} runs start with {start!r}. `selsp status --all` lists them."
            )
        return runs[0]

    def last_finished(self, study: str, before: str | None = None, **fields: str) -> str | None:
        """The study's last finished run, of those whose records have these fields."""
        wanted = (fields | {"state": "finished"}).items()
        runs = (run for run in reversed(self.runs_of(study)) if before is None or run < before)
        return next((run for run in runs if wanted <= self.record(run, study).items()), None)

    def runs(self) -> pl.DataFrame:
        """The table `runs`, oldest first. It lists shards too, since `history` names them."""
        names = [run_file(run, study) for run, study in self.run_studies().items()]
        names += [shard.name for shard in all_shards(self.folder)]
        records = (self.folder.scan(name).collect() for name in names)
        return pl.concat([pl.DataFrame(schema=RUNS), *records]).sort("run")

    def record(self, run: str, study: str | None = None) -> dict[str, Any]:
        """One row of `runs`. Naming the run's study saves listing all runs."""
        name = run_file(run, study or self.run_studies().get(run, "its study"))
        return self.folder.scan(name).collect().row(0, named=True)

    def shard_record(self, shard: Shard) -> dict[str, Any]:
        return self.folder.scan(shard.name).collect().row(0, named=True)

    def save_record(self, record: dict[str, Any], shard: Shard | None = None) -> None:
        name = shard.name if shard else run_file(record["run"], record["study"])
        self.folder.write(name, pl.DataFrame([record], schema=RUNS))

    def grid(self, run: str) -> pl.LazyFrame:
        """The cells that a run lists, finished or not."""
        try:
            return self.folder.scan(grid_file(run))
        except FileNotFoundError:
            if run not in self.run_studies():  # It has just been pruned.
                raise
            raise LostGridError(
                f"{self.folder.locate(grid_file(run))}, which lists the cells of a run, is "
                "missing. Run the study again: that sets the run aside and reuses its cells."
            ) from None

    def cells(self, run: str) -> pl.LazyFrame:
        """A run's finished cells in grid order, with products, replications and plan nested."""
        grid = self.grid(run).with_columns(run=pl.lit(run))
        sources = grid.group_by("computed_by").len().collect(engine="streaming")
        outcomes = self.history.scan(set(sources["computed_by"])).rename({"run": "computed_by"})
        outcomes = outcomes.drop(set(grid.collect_schema()) - {"key", "computed_by", "run"})
        return joined(grid, outcomes, ["key", "computed_by"], int(sources["len"].sum()))

    def cell_count(self, run: str) -> int:
        """How many of a run's cells have a result."""
        return int(self.cells(run).select(pl.col("key").count()).collect().item())

    def steadily(self, read: Callable[[], Result]) -> Result:
        """Read again if another process has moved a file, or once a damaged one is healed."""
        misses: Counter[str] = Counter()  # By file, as many shards may each move their own.
        while True:
            try:
                return read()
            except DamagedError as error:
                if self.heal is None:
                    raise
                self.heal(error)
            except FileNotFoundError as error:
                misses[str(error)] += 1
                if misses[str(error)] == _ATTEMPTS or misses.total() == _ATTEMPTS_IN_ALL:
                    raise InputError(
                        f"The store lacks a file: {error}. `selsp status --all` shows its runs."
                    ) from error

    def _convert(self, name: str) -> None:
        with suppress(FileNotFoundError):
            if not self.folder.is_sealed(name):
                self.folder.write(name, self.folder.scan(name))

    def _refuse_foreign_files(self) -> None:
        """A run would replace them."""
        tables = (*RECORDS, *VIEWS, "latest")
        files = [name for table in tables for name in self.folder.parquet_files(table)]
        if files and not self.folder.exists(_MARKER):  # Another run may just have begun.
            raise InputError(
                f"{self.folder.location} holds {files[0]} but no {_MARKER}, so it is not a "
                "selsp store. Choose an empty folder."
            )

    def _read_format(self) -> int:
        try:
            found = int(json.loads(self.folder.read_text(_MARKER))["format"])
        except (json.JSONDecodeError, KeyError, TypeError):
            raise InputError(
                f"{self.folder.locate(_MARKER)} does not give the store's format. "
                f'If this version wrote the store, the file should hold {{"format": {FORMAT}}}.'
            ) from None
        if found > FORMAT:
            raise InputError(
                f"The store {self.folder.location} has format {found}, and this version of selsp "
                f"reads up to format {FORMAT}. Upgrade selsp, or choose another store."
            )
        return found


def shards_missing(study: str) -> str:
    return f"Shards of {study} are missing, and `selsp status` names them."


def run_file(run: str, study: str) -> str:
    return f"runs/{run}_{study}.parquet"


def grid_file(run: str) -> str:
    return f"grids/{run}.parquet"


def stem(name: str) -> str:
    """The "x" of "grids/x.parquet"."""
    return name.partition("/")[2].removesuffix(".parquet")
