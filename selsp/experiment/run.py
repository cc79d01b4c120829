"""One run of a study: what is left to compute, and its way into the store."""

import hashlib
import json
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from typing import Any, Protocol

import polars as pl

from selsp.core.errors import InputError
from selsp.experiment.cell import Outcome
from selsp.experiment.config.settings import Settings
from selsp.experiment.engines.chunks import Chunks
from selsp.experiment.grid import Grid, expand
from selsp.experiment.provenance import describe_run, resuming_command
from selsp.store.damage import heal_from_now
from selsp.store.reuse import Reusable, withdraw_for_recompute
from selsp.store.store import Store
from selsp.store.writer import RunWriter, new_run_id

REFRESH = "refresh"
"""The trigger of a run that `selsp serve` starts."""

Batch = tuple[Sequence[int], Sequence[Outcome]]
"""Rows of the grid and their outcomes."""
Batches = Generator[Batch, None, None]
"""What an engine gives. While it waits, it gives an empty batch now and then."""


class Watcher(Protocol):
    """Whoever shows a run's progress."""

    def say(self, message: str) -> None: ...

    def advance(self, done: int, total: int) -> None: ...

    def running(self, names: Sequence[str]) -> None:
        """What is under way at this moment: cells, or a step such as the report."""


class WarningsOnly:
    """A watcher that shows no progress."""

    def say(self, message: str) -> None:
        print(message, file=sys.stderr, flush=True)

    def advance(self, done: int, total: int) -> None:
        pass

    def running(self, names: Sequence[str]) -> None:
        pass


class Run:
    """A study expanded and compared with a store. Nothing is written until `writing`."""

    cells: pl.DataFrame
    todo: pl.Series

    def __init__(
        self, settings: Settings, watcher: Watcher, trigger: str = "run", dry: bool = False
    ) -> None:
        self.settings, self.watcher, self._trigger = settings, watcher, trigger
        self.store = Store(settings.store)
        self._recomputes = settings.recompute
        self.grid = self._expand()
        if not dry:
            heal_from_now(self.store, watcher.say)
        self.store.steadily(self._choose_cells)

    def check(self) -> None:
        """Refuse bad parameters, and give any warnings. It imports the methods, which is slow."""
        for method in self.grid.methods if len(self.todo) else []:
            method.check()
        for warning in [*self.grid.warnings, *self._library_warnings()]:
            self.watcher.say(warning)

    def compute(self, writer: RunWriter, engine: Callable[["Run", Chunks], Batches]) -> None:
        for _ in self.computing(writer, engine):
            pass

    def computing(
        self, writer: RunWriter, engine: Callable[["Run", Chunks], Batches]
    ) -> Generator[None, None, None]:
        """`compute`, a batch at each step."""
        done = 0
        with closing(engine(self, Chunks(self.grid, self.todo))) as batches:
            for rows, outcomes in batches:
                writer.add(rows, outcomes)
                done += len(rows)
                self.watcher.advance(done, len(self.todo))
                yield
        self.watcher.running([])

    def finish(self, writer: RunWriter) -> None:
        """End the run. Its table of cells is emptied, to make room for the table of results."""
        self.cells = self.cells.clear()
        self.grid = replace(self.grid, labels=self.grid.labels.clear())
        writer.close("finished")

    @contextmanager
    def writing(self) -> Iterator[RunWriter]:
        """Check and begin the run. However the block ends, finished cells are kept."""
        self.check()
        self.store.create()
        writer = self._begin(new_run_id(self.store))
        try:
            self._save_instances(writer.record["instance_set"])
            yield writer
        except BaseException as error:
            if writer.record["state"] == "running":
                with suppress(InputError):  # The store may be what failed.
                    writer.close("stopped" if isinstance(error, Exception) else "interrupted")
            if isinstance(error, KeyboardInterrupt):
                again = resuming_command(self.settings)
                error.add_note(f"Finished cells are stored. To resume: {again}")
            raise

    def _expand(self) -> Grid:
        return expand(self.settings)

    def _choose_cells(self) -> None:
        """Set `cells`, where `computed_by` is null unless it is reused, and the rows `todo`."""
        labels = self.grid.labels
        self._reusable = Reusable(self.store, labels["key"])
        self._reusable.check()
        stored = self._reusable.cells.select("key", "computed_by", used="libraries")
        # Joining all the labels would copy them.
        cells = labels.select("key", "libraries").join(stored, "key", "left", maintain_order="left")
        is_outdated = (pl.col("used") != pl.col("libraries")).fill_null(False)
        self._outdated = cells.filter(is_outdated).group_by("used", "libraries").len()
        is_reused = pl.col("computed_by").is_not_null() & (not self._recomputes)
        if self._trigger == REFRESH:
            is_reused &= ~is_outdated
        sources = cells.select(
            computed_by=pl.when(is_reused).then("computed_by"),
            libraries=pl.when(is_reused).then("used").otherwise("libraries"),
        )
        self.cells = labels.with_columns(sources)
        is_new = pl.col("computed_by").is_null() & pl.col("key").is_first_distinct()
        self.todo = self.cells.select(pl.arg_where(is_new)).to_series()

    def _library_warnings(self) -> Iterator[str]:
        if self.settings.recompute or self._outdated.is_empty():
            return
        changes = set()
        for then, now in self._outdated.select("used", "libraries").iter_rows():
            used, present = json.loads(then), json.loads(now)
            changes |= {
                f"{name} {used.get(name, 'absent')} (now {present.get(name, 'absent')})"
                for name in used | present
                if used.get(name) != present.get(name)
            }
        action = "They are reused, and recompute=true computes them again."
        yield (
            f"{self._outdated['len'].sum():,} stored cells were computed with "
            f"{', '.join(sorted(changes))}. "
            + ("This refresh computes them again." if self._trigger == REFRESH else action)
        )

    def _begin(self, run: str) -> RunWriter:
        if self.settings.recompute:
            self._withdraw(run)
        record: dict[str, Any] = describe_run(self.settings)
        record |= {"run": run, "trigger": self._trigger, "instance_set": self._instance_set()}
        while True:
            counts = {"cells": len(self.cells), "reused": len(self.cells) - len(self.todo)}
            writer = self._writer(record | counts)
            if self._reusable.still_holds():
                del self._reusable
                return writer
            self.store.steadily(self._choose_cells)

    def _withdraw(self, run: str) -> None:
        withdraw_for_recompute(self.store, run, self._reusable)

    def _writer(self, record: dict[str, Any]) -> RunWriter:
        return RunWriter(self.store, record, self.cells)

    def _instance_set(self) -> str:
        """Runs on the same instances share one file of them."""
        return hashlib.sha256(self.grid.instances.write_json().encode()).hexdigest()[:24]

    def _save_instances(self, digest: str) -> None:
        name = f"instance_sets/{digest}.parquet"

        def save() -> None:
            try:
                self.store.folder.scan(name)
            except FileNotFoundError:
                plants = pl.Series([plant.model_dump_json() for plant in self.grid.plants])
                labels = self.grid.instances.drop("fingerprint")
                self.store.folder.write(name, labels.with_columns(plant=plants))

        self.store.steadily(save)
