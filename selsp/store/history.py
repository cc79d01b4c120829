"""`history`: every computed cell, in numbered parts that are never changed."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

import polars as pl
import pyarrow.parquet as pq

from selsp.store.folder import Folder
from selsp.store.schema import HISTORY


class Part(NamedTuple):
    """One file: a run's batches `first` to `last`. A wider part replaces those inside it."""

    run: str
    first: int
    last: int

    @property
    def name(self) -> str:
        return f"history/{self.run}_{self.first:06}_{self.last:06}.parquet"


class History:
    """The cells of all runs."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def append(self, run: str, batch: int, cells: pl.DataFrame) -> None:
        self._folder.write(Part(run, batch, batch).name, cells.select(HISTORY.names()))

    def parts(self) -> list[Part]:
        """The files that hold each cell once."""
        return _widest(self._all_parts())

    def scan(self, runs: Collection[str] | None = None) -> pl.LazyFrame:
        names = [part.name for part in self.parts() if runs is None or part.run in runs]
        return self._folder.scan_all(names, HISTORY)

    def settled_keys(self, study_keys: pl.Series) -> pl.DataFrame:
        """Of these keys, those that need no computing, each with the last run that did it."""
        frames = [pl.DataFrame(schema={"key": pl.String, "run": pl.String})]
        for part in self.parts():
            with self._folder.open(part.name) as file:
                cells = pl.DataFrame(pq.ParquetFile(file).read(["key", "run", "status"]))
            frames.append(cells.filter(pl.col("status") != "failed").drop("status"))
        wanted = pl.concat(frames).join(study_keys.to_frame("key"), on="key", how="semi")
        return wanted.group_by("key").agg(computed_by=pl.col("run").max())

    def compact(self) -> None:
        """Merge each run's parts. This is safe at any moment, beside any other writer.

        The merged part is in place before its sources go, and it always starts at batch 0, so
        of two merges of one run, one holds the other.
        """
        by_run = defaultdict(list)
        for part in self.parts():
            by_run[part.run].append(part)
        for parts in by_run.values():
            with suppress(FileNotFoundError):  # Another process merged them first.
                self._merge(_unbroken_start(parts))
        present = self._all_parts()
        for part in set(present) - set(_widest(present)):
            self._folder.delete(part.name)

    def _merge(self, parts: list[Part]) -> None:
        if len(parts) > 1:
            cells = self._folder.scan_all([part.name for part in parts], HISTORY)
            self._folder.write(parts[0]._replace(last=parts[-1].last).name, cells)

    def _all_parts(self) -> list[Part]:
        parts = []
        for name in self._folder.parquet_files("history"):
            with suppress(ValueError):  # A file of the user's own.
                run, first, last = name.removeprefix("history/").removesuffix(".parquet").split("_")
                parts.append(Part(run, int(first), int(last)))
        return parts


def _widest(parts: list[Part]) -> list[Part]:
    kept: list[Part] = []
    for part in sorted(parts, key=lambda part: (part.run, part.first, -part.last)):
        if not kept or kept[-1].run != part.run or kept[-1].last < part.last:
            kept.append(part)
    return kept


def _unbroken_start(parts: list[Part]) -> list[Part]:
    start: list[Part] = []
    for part in parts:
        if part.first != (start[-1].last + 1 if start else 0):
            break
        start.append(part)
    return start
