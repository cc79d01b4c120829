"""One run of a study: what is left to compute, and its way into the store."""

import hashlib
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Protocol

import polars as pl

from selsp.core.errors import InputError
from selsp.experiment.cell import Outcome
from selsp.experiment.config.settings import Settings
from selsp.experiment.engines.chunks import Chunks
from selsp.experiment.grid import expand
from selsp.experiment.provenance import describe_run
from selsp.store.store import Store
from selsp.store.writer import RunWriter, new_run_id

Batch = tuple[Sequence[int], Sequence[Outcome]]
"""Rows of the grid and their outcomes."""
Batches = Generator[Batch, None, None]
"""What an engine gives. While it waits, it gives an empty batch now and then."""


class Watcher(Protocol):
    """Whoever shows a run's progress."""

    def say(self, message: str) -> None: ...

    def advance(self, done: int, total: int) -> None: ...


class WarningsOnly:
    """A watcher that shows no progress."""

    def say(self, message: str) -> None:
        print(message, file=sys.stderr, flush=True)

    def advance(self, done: int, total: int) -> None:
        pass


class Run:
    """A study expanded and checked against a store. Nothing is written until `writing`."""

    def __init__(self, settings: Settings, watcher: Watcher, dry: bool = False) -> None:
        self.settings, self.watcher = settings, watcher
        self.store = Store(settings.store)
        self.grid = expand(settings)
        for file in [] if dry else self.store.set_aside_damaged():
            watcher.say(f"{file} is damaged. It is now in damaged/, and is being made again.")
        self.cells = self.store.steadily(self._with_sources)
        is_new = pl.col("computed_by").is_null() & pl.col("key").is_first_distinct()
        self.todo = self.cells.select(pl.arg_where(is_new)).to_series()
        for method in self.grid.methods if len(self.todo) else []:
            method.check()

    def compute(self, writer: RunWriter, engine: Callable[["Run", Chunks], Batches]) -> None:
        done = 0
        with closing(engine(self, Chunks(self.grid, self.todo))) as batches:
            for rows, outcomes in batches:
                writer.add(rows, outcomes)
                done += len(rows)
                self.watcher.advance(done, len(self.todo))

    @contextmanager
    def writing(self, trigger: str) -> Iterator[RunWriter]:
        """Begin the run in the store. However the block ends, finished cells are kept."""
        self.store.create()
        record = describe_run(self.settings) | {
            "run": new_run_id(self.store),
            "trigger": trigger,
            "cells": len(self.cells),
            "reused": len(self.cells) - len(self.todo),
            "instance_set": self._save_instances(),
        }
        writer = RunWriter(self.store, record, self.cells)
        try:
            yield writer
        except BaseException as error:
            if writer.record["state"] == "running":
                with suppress(InputError):  # The store may be what failed.
                    writer.close("stopped" if isinstance(error, Exception) else "interrupted")
            raise

    def _with_sources(self) -> pl.DataFrame:
        labels = self.grid.labels
        if self.settings.recompute:
            return labels.with_columns(computed_by=pl.lit(None, pl.String))
        settled = self.store.history.settled_keys(labels["key"])
        return labels.join(settled, on="key", how="left", maintain_order="left")

    def _save_instances(self) -> str:
        """Runs on the same instances share one file of them."""
        subjects, labels = self.grid.subjects, self.grid.instances
        content = labels.write_json() + "".join(subject.fingerprint for subject in subjects)
        digest = hashlib.sha256(content.encode()).hexdigest()[:24]
        name = f"instance_sets/{digest}.parquet"
        if not self.store.folder.exists(name):
            plants = pl.Series([subject.plant.model_dump_json() for subject in subjects])
            self.store.folder.write(name, labels.with_columns(plant=plants))
        return digest
