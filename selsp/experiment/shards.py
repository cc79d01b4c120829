"""`shard=K/N`: one share of a study, computed beside the others with no process in charge."""

import hashlib
from dataclasses import replace
from typing import Any

import polars as pl
import yaml

from selsp.core.errors import InputError
from selsp.experiment.config.settings import Settings
from selsp.experiment.grid import Grid
from selsp.experiment.provenance import describe_run, without_shard
from selsp.experiment.run import REFRESH, Run
from selsp.store.arrays import gather, missing_shards, ranges, shares
from selsp.store.reuse import Reusable, withdraw_for_recompute
from selsp.store.schema import LABELS
from selsp.store.shards import Array, Shard, open_arrays
from selsp.store.writer import RunWriter, ShardWriter


def run_class(settings: Settings) -> type[Run]:
    return Run if settings.shard is None else ShardRun


class ShardRun(Run):
    """A run whose `grid` holds only its share of the cells."""

    def gather(self) -> bool:
        """Once this shard's cells are stored, make the study a run if no other shard is missing."""
        record = describe_run(without_shard(self.settings))
        record |= {"trigger": "run", "instance_set": self._instance_set()}
        run, cells = gather(self.store, self._array, self._whole, record)
        if run is None:
            missing = ranges(missing_shards(cells, self._total))
            self.watcher.say(f"Shards still missing, of {self._total}: {missing}.")
        else:
            self.watcher.say(
                f"No shard is missing: `results` has all {len(cells):,} cells of "
                f"{self.settings.study}, as the run {run}."
            )
        return run is not None

    def _expand(self) -> Grid:
        if self._trigger == REFRESH:
            raise InputError("A refresh compares the whole study, so it takes no shard.")
        grid = super()._expand()
        self._number, self._total = map(int, str(self.settings.shard).split("/"))
        self._whole = grid.labels.select(LABELS.names())
        names = grid.labels.select(pl.col("key", "method", "params").str.join("\n")).row(0)
        content = "".join([grid.instances.write_json(), *names]).encode()
        self._array = Array(hashlib.sha256(content).hexdigest()[:16], self.settings.study)
        is_mine = shares(grid.labels, self._total) == self._number
        return replace(grid, labels=grid.labels.filter(is_mine))

    def _withdraw(self, run: str) -> None:
        """The first shard of a recompute withdraws the whole study, and the others only resume.

        So a shard that is submitted again keeps what it had finished, and no run is gathered from
        old cells and new.
        """
        # Read first: a shard that stores a cell after this is one that `_has_begun` then sees.
        stored = self.store.steadily(lambda: Reusable(self.store, self._whole["key"]))
        if len(self.cells) and not self.store.steadily(self._has_begun):
            withdraw_for_recompute(self.store, run, stored)
        self._recomputes = False
        self.store.steadily(self._choose_cells)

    def _has_begun(self) -> bool:
        """Whether another shard has begun this recompute."""
        latest = self.store.latest_runs().get(self.settings.study, "")
        shards = open_arrays(self.store.folder).get(self._array, [])
        records = (self.store.shard_record(shard) for shard in shards if shard.run > latest)
        return any(r["cells"] and yaml.safe_load(r["config"])["recompute"] for r in records)

    def _writer(self, record: dict[str, Any]) -> RunWriter:
        if not self.store.folder.exists(self._array.name):
            self.store.folder.write(self._array.name, self._whole)
        shard = Shard(record["run"], self._number, self._total, self._array)
        return ShardWriter(self.store, record | {"trigger": "shard"}, self.cells, shard)
