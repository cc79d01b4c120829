"""Write one run: its record and grid first, then its cells in batches as they finish."""

import time
import uuid
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

import polars as pl
import pyarrow as pa

from selsp.store.reuse import update_index
from selsp.store.schema import GRID, LABELS, OUTCOME
from selsp.store.shards import Shard, all_shards
from selsp.store.store import Store, grid_file
from selsp.store.views import publish

_ID_TIME = "%Y%m%d-%H%M%S-%f"
_BATCH_ROWS = 25_000
_BATCH_SECONDS = (1.0, 30.0)
"""The wait between batches grows with the run's age within these bounds, to keep files few."""
_PUBLISH_SHARE = 0.05
"""The most of its time that a run spends on the views."""


def new_run_id(store: Store) -> str:
    """An id that sorts after all others in the store, even if this host's clock is behind."""
    others = [*store.run_studies(), *(shard.run for shard in all_shards(store.folder))]
    times = [datetime.now(UTC).strftime(_ID_TIME)[:-3], *map(time_after, sorted(others)[-1:])]
    return f"{max(times)}-{uuid.uuid4().hex[:4]}"


def time_after(run: str) -> str:
    """The start of an id that sorts just after this one."""
    started = datetime.strptime(run.rpartition("-")[0], _ID_TIME)
    return (started + timedelta(milliseconds=1)).strftime(_ID_TIME)[:-3]


class RunWriter:
    """The only writer of its run's files, so that runs can share a store without a lock."""

    def __init__(self, store: Store, record: dict[str, Any], grid: pl.DataFrame) -> None:
        """`grid` has a row a cell, whose `computed_by` is null unless the cell is stored."""
        self.record: dict[str, Any] = record | {"state": "running", "computed": 0, "failed": 0}
        self._store, self._labels = store, grid.select(LABELS.names())
        self._arrow_schema = pl.DataFrame(schema=OUTCOME).to_arrow().schema
        self._waiting: list[pl.DataFrame] = []
        self._batches = 0
        self._started = self._flush_at = self._publish_at = time.monotonic()
        run = record["run"]
        owned = grid.select(GRID.names()).with_columns(pl.col("computed_by").fill_null(run))
        store.folder.write(grid_file(run), owned)
        self._save_record()

    def add(self, rows: Sequence[int], outcomes: Sequence[Mapping[str, Any]]) -> None:
        """Take the outcomes of these rows of the grid, and write if it is time to."""
        if rows:
            found = pl.DataFrame(pa.Table.from_pylist(list(outcomes), schema=self._arrow_schema))
            self._waiting.append(self._labels[list(rows)].hstack(found))
        is_full = sum(map(len, self._waiting)) >= _BATCH_ROWS
        if self._waiting and (is_full or time.monotonic() >= self._flush_at):
            self._flush()
            self._publish_now_and_then()

    def close(self, state: str) -> None:
        """Write what is left, and end the run in this state."""
        self._flush()
        self._labels = self._labels.clear()
        pa.default_memory_pool().release_unused()
        self.record |= {"state": state, "finished": datetime.now(UTC)}
        self._save_record()
        self._publish()
        if state == "finished":
            self._store.steadily(self._compact)
            self._store.steadily(lambda: update_index(self._store))

    def _save_record(self) -> None:
        self._store.save_record(self.record)

    def _publish(self) -> None:
        publish(self._store, self.record["study"])

    def _compact(self) -> None:
        self._store.history.compact()

    def _flush(self) -> None:
        if not self._waiting:
            return
        cells = pl.concat(self._waiting).with_columns(run=pl.lit(self.record["run"]))
        self._store.history.append(self.record["run"], self._batches, cells)
        # One statement, so that Ctrl-C cannot leave written cells waiting under a new number.
        self._waiting, self._batches = [], self._batches + 1
        self.record["computed"] += len(cells)
        self.record["failed"] += int((cells["status"] == "failed").sum())
        now, (shortest, longest) = time.monotonic(), _BATCH_SECONDS
        self._flush_at = now + min(max(shortest, (now - self._started) / 20), longest)

    def _publish_now_and_then(self) -> None:
        start = time.monotonic()
        if start >= self._publish_at:
            self._save_record()
            self._publish()
            self._publish_at = start + (time.monotonic() - start) / _PUBLISH_SHARE


class ShardWriter(RunWriter):
    """A shard's work must not grow with the study's, so it leaves the views and others' parts."""

    def __init__(
        self, store: Store, record: dict[str, Any], grid: pl.DataFrame, shard: Shard
    ) -> None:
        self._shard = shard
        super().__init__(store, record, grid)

    def _save_record(self) -> None:
        self._store.save_record(self.record, self._shard)

    def _publish(self) -> None:
        pass

    def _compact(self) -> None:
        self._store.history.compact(self._shard.run)
