"""Find the cell to blame when Ray loses a worker, and spare the cells that only stood near it.

Nothing says how far a lost chunk had come, so its cells are sent again one at a time.
"""

from collections import Counter
from collections.abc import Callable, Sequence

from selsp.experiment.cell import Outcome, failure
from selsp.experiment.engines.chunks import Chunks

_MOST_LOSSES = 6
"""A node may be taken away at any time, so one loss proves nothing against a cell."""


class Losses:
    """Settles lost chunks. Each method gives the outcome of a cell that is to blame, or nothing."""

    def __init__(self, chunks: Chunks, say: Callable[[str], None]) -> None:
        self._chunks, self._say = chunks, say
        self._losses: Counter[int] = Counter()
        self._held: set[int] = set()

    def worker_lost(self, rows: Sequence[int], detail: str) -> list[Outcome]:
        if len(rows) == 1:
            self._losses[rows[0]] += 1
            if self._losses[rows[0]] == _MOST_LOSSES:
                cause = f"Ray lost the cell's worker {_MOST_LOSSES} times."
                return self._fail(rows, f"{detail}\n{cause}")
        self._chunks.split(rows)
        return []

    def out_of_memory(self, rows: Sequence[int], detail: str) -> list[Outcome]:
        """On a node that is nearly full, Ray kills the newest task, which need not be the largest.

        So a cell fails only if it is also killed when no other is running.
        """
        if len(rows) > 1:
            self._chunks.split(rows)
            return []
        if rows[0] in self._held:
            cause = "The node ran out of memory, although no other cell was running."
            return self._fail(rows, f"{detail}\n{cause}")
        if not self._held:
            self._say(
                f"A node ran out of memory, and Ray stopped {self._chunks.names(rows)[0]}. Such "
                "cells run again at the end, one at a time. To avoid this, set engine.memory to "
                "what a cell needs, such as engine.memory=4GB."
            )
        self._held.add(rows[0])
        self._chunks.hold(rows[0])
        return []

    def _fail(self, rows: Sequence[int], reason: str) -> list[Outcome]:
        outcomes = [failure(reason)]
        self._chunks.settle(rows, outcomes)
        return outcomes
