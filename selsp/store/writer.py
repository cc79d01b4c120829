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
from selsp.store.store import Store, grid_file
from selsp.store.views import publish

_ID_TIME = "%Y%m%d-%H%M%S-%f"
_BATCH_ROWS = 50_000
_BATCH_SECONDS = (1.0, 30.0)
"""The wait between batches grows with the run's age within these bounds, to keep files few."""
_PUBLISH_SHARE = 0.05
"""The most of its time that a run spends on the views."""


def new_run_id(store: Store) -> str:
    """An id that sorts after all others in the store, even if this host's clock is behind."""
    now = datetime.now(UTC)
    for last in list(store.run_studies())[-1:]:
        started = datetime.strptime(last.rpartition("-")[0], _ID_TIME).replace(tzinfo=UTC)
        now = max(now, started + timedelta(milliseconds=1))
    return f"{now.strftime(_ID_TIME)[:-3]}-{uuid.uuid4().hex[:4]}"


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
        store.save_record(self.record)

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
        self.record |= {"state": state, "finished": datetime.now(UTC)}
        self._store.save_record(self.record)
        publish(self._store, self.record["study"])
        if state == "finished":
            self._store.steadily(self._store.history.compact)
            self._store.steadily(lambda: update_index(self._store))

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
            self._store.save_record(self.record)
            publish(self._store, self.record["study"])
            self._publish_at = start + (time.monotonic() - start) / _PUBLISH_SHARE
