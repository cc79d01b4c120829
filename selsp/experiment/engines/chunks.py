"""Cut the cells to compute into chunks of a few seconds, learning each method's time."""

from array import array
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from selsp.experiment.cell import Cell, Outcome
from selsp.experiment.grid import Grid

_TARGET_SECONDS = 1.5
_STRETCH = 5.0
"""A chunk grows by up to this factor to finish an instance, whose cells share tapes."""
_MOST_CELLS = 2_000
_UNTRIED_SECONDS = 2.0


@dataclass
class _Lane:
    """The cells of one model family."""

    waiting: "array[int]"
    """The next row is the last."""
    chunks_out: int = 0


class Chunks:
    """A queue of rows of the grid. Every chunk that is taken must be settled.

    Families share no kernels, so workers that get different ones compile side by side, where
    otherwise all but one would wait.
    """

    def __init__(self, grid: Grid, rows: pl.Series) -> None:
        self._grid = grid
        self._subjects = grid.labels["subject"].to_numpy()
        self._calls = grid.labels["call"].to_numpy()
        self._families = grid.labels["family"]
        families = pl.DataFrame({"row": rows.cast(pl.Int64), "family": self._families[rows]})
        self._lanes = {
            family: _Lane(array("q", cells["row"].reverse().to_numpy().tobytes()))
            for (family,), cells in families.partition_by("family", as_dict=True).items()
        }
        self._seconds: dict[str, float] = {}
        self._single: set[int] = set()
        self._held: deque[int] = deque()

    def __len__(self) -> int:
        return sum(len(lane.waiting) for lane in self._lanes.values()) + len(self._held)

    @property
    def is_ready(self) -> bool:
        """Whether a chunk can be taken before another is settled."""
        lanes = self._lanes.values()
        is_idle = not any(lane.chunks_out for lane in lanes)
        return any(lane.waiting for lane in lanes) or (bool(self._held) and is_idle)

    def take(self, workers: int) -> list[int]:
        """The next chunk. Chunks shrink towards the end, so that the workers finish together."""
        lanes = [lane for lane in self._lanes.values() if lane.waiting]
        if lanes:
            most = min(_MOST_CELLS, max(1, len(self) // (2 * workers)))
            rows = self._cut(min(lanes, key=lambda lane: lane.chunks_out).waiting, most)
        else:
            rows = [self._held.popleft()]
        self._lane(rows).chunks_out += 1
        return rows

    def cells(self, rows: Sequence[int]) -> list[Cell]:
        places = zip(self._subjects[rows].tolist(), self._calls[rows].tolist(), strict=True)
        return [self._grid.cell(subject, call) for subject, call in places]

    def names(self, rows: Sequence[int]) -> list[str]:
        instances = self._grid.labels["instance"].gather(list(rows))
        return [f"{self._method(row)} on {name}" for row, name in zip(rows, instances, strict=True)]

    def is_untried(self, rows: Sequence[int]) -> bool:
        """Whether no cell of the chunk's first method has ended, so that it may have to compile."""
        return self._method(rows[0]) not in self._seconds

    def settle(self, rows: Sequence[int], outcomes: Sequence[Outcome]) -> None:
        """Learn from a chunk's outcomes, and put back the cells that it did not reach."""
        lane = self._lane(rows)
        lane.chunks_out -= 1
        lane.waiting.extend(reversed(rows[len(outcomes) :]))
        for row, outcome in zip(rows, outcomes, strict=False):
            method, seconds = self._method(row), float(outcome.get("seconds", _UNTRIED_SECONDS))
            self._seconds[method] = 0.7 * self._seconds.get(method, seconds) + 0.3 * seconds

    def split(self, rows: Sequence[int]) -> None:
        """Settle a chunk by putting all its cells back, each to be a chunk of its own."""
        self._single.update(rows)
        self.settle(rows, [])

    def hold(self, row: int) -> None:
        """Settle a chunk of one cell by keeping it for the end, to run with no other beside it."""
        self._lane([row]).chunks_out -= 1
        self._held.append(row)

    def _cut(self, waiting: "array[int]", most: int) -> list[int]:
        rows, seconds = [waiting.pop()], 0.0
        while waiting and len(rows) < most and self._single.isdisjoint((rows[0], waiting[-1])):
            seconds += self._seconds.get(self._method(rows[-1]), _UNTRIED_SECONDS)
            is_same_instance = self._subjects[waiting[-1]] == self._subjects[rows[-1]]
            if seconds >= _TARGET_SECONDS * (_STRETCH if is_same_instance else 1):
                break
            rows.append(waiting.pop())
        return rows

    def _lane(self, rows: Sequence[int]) -> _Lane:
        return self._lanes[self._families[rows[0]]]

    def _method(self, row: int) -> str:
        return self._grid.calls[int(self._calls[row])].method
