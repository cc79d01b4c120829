"""Cut the cells to compute into chunks of a few seconds, learning each method's time."""

from collections import deque
from collections.abc import Sequence

import polars as pl

from selsp.experiment.cell import Cell, Outcome
from selsp.experiment.grid import Grid

_TARGET_SECONDS = 1.5
_STRETCH = 5.0
"""A chunk grows by up to this factor to finish an instance, whose cells share tapes."""
_MOST_CELLS = 2_000
_UNTRIED_SECONDS = 2.0


class Chunks:
    """A queue of rows of the grid."""

    def __init__(self, grid: Grid, rows: pl.Series) -> None:
        self._grid = grid
        self._waiting: deque[int] = deque(rows.to_list())
        self._subjects = grid.labels["subject"].to_numpy()
        self._calls = grid.labels["call"].to_numpy()
        self._seconds: dict[str, float] = {}

    def __len__(self) -> int:
        return len(self._waiting)

    def take(self, workers: int) -> list[int]:
        """The next chunk. Chunks shrink towards the end, so that the workers finish together."""
        most = min(_MOST_CELLS, max(1, len(self) // (2 * workers)))
        rows, seconds = [self._waiting.popleft()], 0.0
        while self._waiting and len(rows) < most:
            seconds += self._seconds.get(self._method(rows[-1]), _UNTRIED_SECONDS)
            is_same_instance = self._subjects[self._waiting[0]] == self._subjects[rows[-1]]
            if seconds >= _TARGET_SECONDS * (_STRETCH if is_same_instance else 1):
                break
            rows.append(self._waiting.popleft())
        return rows

    def cells(self, rows: Sequence[int]) -> list[Cell]:
        places = zip(self._subjects[rows].tolist(), self._calls[rows].tolist(), strict=True)
        return [self._grid.cell(subject, call) for subject, call in places]

    def settle(self, rows: Sequence[int], outcomes: Sequence[Outcome]) -> None:
        """Learn from a chunk's outcomes, and put back the cells that it did not reach."""
        self._waiting.extendleft(reversed(rows[len(outcomes) :]))
        for row, outcome in zip(rows, outcomes, strict=False):
            method, seconds = self._method(row), float(outcome.get("seconds", _UNTRIED_SECONDS))
            self._seconds[method] = 0.7 * self._seconds.get(method, seconds) + 0.3 * seconds

    def _method(self, row: int) -> str:
        return self._grid.calls[int(self._calls[row])].method
