"""`history`: every computed cell, in numbered parts that are never changed."""

import re
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

import polars as pl

from selsp.store.folder import Folder
from selsp.store.schema import HISTORY

_PART = re.compile(r"history/([^_]+)_(\d+)_(\d+)(?:_([\da-f-]+))?\.parquet")


class Part(NamedTuple):
    """One file: a run's batches `first` to `last`.

    A wider part replaces those inside it. So does a later `revision`, which pruning writes.
    """

    run: str
    first: int
    last: int
    revision: str = ""

    @property
    def name(self) -> str:
        revision = self.revision and f"_{self.revision}"
        return f"history/{self.run}_{self.first:06}_{self.last:06}{revision}.parquet"

    @classmethod
    def named(cls, name: str) -> "Part | None":
        """None for a file of the user's own."""
        found = _PART.fullmatch(name)
        return cls(found[1], int(found[2]), int(found[3]), found[4] or "") if found else None


class History:
    """The cells of all runs."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def append(self, run: str, batch: int, cells: pl.DataFrame) -> None:
        self._folder.write(Part(run, batch, batch).name, cells.select(HISTORY.names()))

    def parts(self) -> list[Part]:
        """The files that hold each cell once."""
        return _widest(self._all_parts())

    def batches(self) -> dict[str, int]:
        """How many batches each run has stored."""
        counts: dict[str, int] = defaultdict(int)
        for part in self.parts():
            counts[part.run] += part.last - part.first + 1
        return dict(counts)

    def scan(self, runs: Collection[str] | None = None) -> pl.LazyFrame:
        names = [part.name for part in self.parts() if runs is None or part.run in runs]
        return self._folder.scan_all(names, HISTORY)

    def compact(self, run: str | None = None) -> None:
        """Merge each run's parts, or one run's. This is safe at any moment, beside any writer.

        The merged part is in place before its sources go, and it always starts at batch 0, so
        of two merges of one run, one holds the other.
        """
        by_run = defaultdict(list)
        for part in self.parts():
            if run in (None, part.run):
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
            revision = max(part.revision for part in parts)
            self._folder.write(Part(parts[0].run, 0, parts[-1].last, revision).name, cells)

    def _all_parts(self) -> list[Part]:
        return list(filter(None, map(Part.named, self._folder.parquet_files("history"))))


def _widest(parts: list[Part]) -> list[Part]:
    kept: list[Part] = []
    revised_first = sorted(parts, key=lambda part: part.revision, reverse=True)
    for part in sorted(revised_first, key=lambda part: (part.run, part.first, -part.last)):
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
