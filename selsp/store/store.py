"""A store: its format version, its runs, and the cells that each run lists."""

import json
import os
import re
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from selsp.core.errors import InputError, unknown_name
from selsp.store.folder import Folder
from selsp.store.history import History
from selsp.store.schema import FORMAT, RUNS

DEFAULT_STORE = "selsp-store"
VIEWS = ("results", "products", "replications", "plans", "instances")
"""Folders that show each study's latest run, rebuilt from the records."""
RECORDS = ("history", "runs", "grids", "instance_sets")

_MARKER = "selsp-store.json"
_RUN_FILE = re.compile(r"runs/(?P<run>\d{8}-\d{6}-\d{3}-\w{4})_(?P<study>.+)\.parquet")
_ATTEMPTS = 5

Result = TypeVar("Result")


class Store:
    """A folder or S3 prefix of Parquet files, which need not exist yet."""

    def __init__(self, location: str | os.PathLike[str] = DEFAULT_STORE) -> None:
        self.folder = Folder(location)
        self.history = History(self.folder)
        self._format = FORMAT
        if self.folder.exists(_MARKER):
            self._format = self._read_format()
        else:
            self._refuse_foreign_files()

    @classmethod
    def existing(cls, location: str | os.PathLike[str] = DEFAULT_STORE) -> "Store":
        """A store to read from."""
        store = cls(location)
        if not store.run_studies():
            raise InputError(
                f"There are no results in {store.folder.location}. "
                "Make some with `selsp run`, or name another store."
            )
        return store

    def create(self) -> None:
        """Mark the folder as a store, which also shows early that it can be written."""
        if self._format < FORMAT:
            self._migrate()
        self.folder.write_bytes(_MARKER, json.dumps({"format": FORMAT}).encode())

    def run_studies(self) -> dict[str, str]:
        """Each run's study, oldest run first."""
        matches = map(_RUN_FILE.fullmatch, self.folder.parquet_files("runs"))
        return {match["run"]: match["study"] for match in matches if match}

    def latest_runs(self) -> dict[str, str]:
        """Each study's latest run."""
        return {study: run for run, study in self.run_studies().items()}

    def latest_run(self, study: str) -> str:
        latest = self.latest_runs()
        if study not in latest:
            raise unknown_name("stored study", study, latest)
        return latest[study]

    def runs(self) -> pl.DataFrame:
        """The table `runs`, oldest first."""
        records = [self._scan_run(run, study) for run, study in self.run_studies().items()]
        return pl.concat([pl.DataFrame(schema=RUNS), *(record.collect() for record in records)])

    def record(self, run: str) -> dict[str, Any]:
        """One row of `runs`."""
        return self._scan_run(run, self.run_studies()[run]).collect().row(0, named=True)

    def save_record(self, record: dict[str, Any]) -> None:
        name = _run_file(record["run"], record["study"])
        self.folder.write(name, pl.DataFrame([record], schema=RUNS))

    def cells(self, run: str) -> pl.LazyFrame:
        """A run's finished cells in grid order, with products, replications and plan nested."""
        grid = self.folder.scan(f"grids/{run}.parquet").with_columns(run=pl.lit(run))
        sources = set(grid.select("computed_by").unique().collect().to_series())
        outcomes = self.history.scan(sources).rename({"run": "computed_by"})
        labels = set(grid.collect_schema()) - {"key", "computed_by", "run"}
        return grid.join(outcomes.drop(labels), on=["key", "computed_by"], maintain_order="left")

    def steadily(self, read: Callable[[], Result]) -> Result:
        """Read again if another run merged files meanwhile, and name a file that is damaged."""
        for _ in range(_ATTEMPTS - 1):
            try:
                return read()
            except FileNotFoundError:
                continue
            except (OSError, pl.exceptions.ComputeError, pa.ArrowInvalid):
                self._refuse_damage()
                raise
        return read()

    def set_aside_damaged(self) -> list[str]:
        """Move unreadable files to `damaged/`, so that what they held is computed again."""
        damaged = self._damaged(pq.read_metadata)
        for name in damaged:
            self._set_aside(name)
        for run, study in self.run_studies().items():
            if f"grids/{run}.parquet" in damaged:
                self._set_aside(_run_file(run, study))
        return [self.folder.locate(name) for name in damaged]

    def _set_aside(self, name: str) -> None:
        self.folder.move(name, f"damaged/{name}.{uuid.uuid4().hex[:6]}")

    def _refuse_damage(self) -> None:
        if damaged := self._damaged(pq.read_metadata) or self._damaged(pq.read_table):
            raise InputError(
                f"{self.folder.locate(damaged[0])} is damaged. Move it out of the store, and "
                "`selsp run` makes what is missing."
            )

    def _refuse_foreign_files(self) -> None:
        """A run would replace them."""
        files = [name for table in RECORDS + VIEWS for name in self.folder.parquet_files(table)]
        if files and not self.folder.exists(_MARKER):  # Another run may just have begun.
            raise InputError(
                f"{self.folder.location} holds {files[0]} but no {_MARKER}, so it is not a "
                "selsp store. Choose an empty folder."
            )

    def _damaged(self, read: Callable[[Any], object]) -> list[str]:
        files = (name for table in RECORDS + VIEWS for name in self.folder.parquet_files(table))
        return [name for name in files if self._is_damaged(name, read)]

    def _is_damaged(self, name: str, read: Callable[[Any], object]) -> bool:
        try:
            with suppress(FileNotFoundError), self.folder.open(name) as file:
                read(file)
        except pa.ArrowInvalid:
            return True
        except OSError as error:
            # pyarrow reports bad content as an OSError with no number, but a network fault too.
            if error.errno is None and self.folder.is_local:
                return True
            raise InputError(f"Cannot read {self.folder.locate(name)}: {error}") from error
        return False

    def _scan_run(self, run: str, study: str) -> pl.LazyFrame:
        return self.folder.scan(_run_file(run, study))

    def _migrate(self) -> None:
        """Rewrite the files of format 1 one by one. Readers bear a mixture, so it may be killed."""
        for name in (name for t in RECORDS + VIEWS for name in self.folder.parquet_files(t)):
            with suppress(FileNotFoundError):
                if not self.folder.is_sealed(name):
                    self.folder.write(name, self.folder.scan(name))
        self._format = FORMAT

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


def _run_file(run: str, study: str) -> str:
    return f"runs/{run}_{study}.parquet"
