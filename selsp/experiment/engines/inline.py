"""The engine that runs cells in this process."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from selsp.experiment.cell import run_cell
from selsp.experiment.engines.chunks import Chunks
from selsp.experiment.inputs import receive
from selsp.experiment.isolation import same_generators
from selsp.experiment.run import Batches, Run

_BATCH_SECONDS = 0.2


def compute_inline(run: Run, chunks: Chunks) -> Batches:
    receive(run.grid.input_contents)
    yield [], []
    with same_generators():
        yield from _batches(run, chunks)


def _batches(run: Run, chunks: Chunks) -> Batches:
    while chunks:
        rows, outcomes = chunks.take(workers=1), []
        deadline = time.monotonic() + _BATCH_SECONDS
        for cell in chunks.cells(rows):
            with _alarm(run.settings.engine.time_limit):
                outcomes.append(run_cell(cell))
            if time.monotonic() > deadline:
                break
        chunks.settle(rows, outcomes)
        yield rows[: len(outcomes)], outcomes


@contextmanager
def _alarm(limit: float | None) -> Iterator[None]:
    """Raise in a block that runs too long, as soon as it is back in Python."""
    if limit is None or threading.current_thread() is not threading.main_thread():
        yield
        return

    def ring(*_: object) -> None:
        raise TimeoutError(f"The cell ran past its time limit of {limit:g} s (engine.time_limit).")

    previous = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, limit)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
