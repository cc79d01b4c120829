"""The engine that runs cells one after another, without Ray."""

import pickle
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from selsp.core.errors import InputError
from selsp.experiment.cell import Cell, Outcome, run_cell
from selsp.experiment.engines.chunks import Chunks
from selsp.experiment.engines.manifest import manifest_of
from selsp.experiment.engines.worker import RefusedError, close_sandbox, outcomes_of
from selsp.experiment.inputs import receive
from selsp.experiment.isolation import same_generators
from selsp.experiment.run import Batches, Run

_BATCH_SECONDS = 0.2


def compute_inline(run: Run, chunks: Chunks) -> Batches:
    """A cell past a memory limit must be killed, so with one the cells run in a child process."""
    engine = run.settings.engine
    yield [], []
    if engine.memory is None:
        receive(run.grid.input_contents)
        with same_generators():
            yield from _batches(run, chunks, partial(_here, engine.time_limit))
        return
    try:
        yield from _batches(run, chunks, partial(_in_sandbox, manifest_of(run), engine.time_limit))
    except RefusedError as error:
        raise InputError(str(error)) from None
    finally:
        close_sandbox()


def _batches(
    run: Run, chunks: Chunks, compute: Callable[[list[Cell]], Iterator[Outcome]]
) -> Batches:
    """A long cell is handed over as it ends, and short ones several at a time."""
    while chunks:
        rows, given = chunks.take(workers=1), 0
        outcomes: list[Outcome] = []
        names = iter(chunks.names(rows))
        run.watcher.running([next(names)])
        due = time.monotonic() + _BATCH_SECONDS
        for outcome in compute(chunks.cells(rows)):
            outcomes.append(outcome)
            if time.monotonic() > due:
                yield rows[given : len(outcomes)], outcomes[given:]
                given, due = len(outcomes), time.monotonic() + _BATCH_SECONDS
            run.watcher.running(list(islice(names, 1)))
        chunks.settle(rows, outcomes)
        yield rows[given : len(outcomes)], outcomes[given:]


def _here(limit: float | None, cells: list[Cell]) -> Iterator[Outcome]:
    for cell in cells:
        with _alarm(limit):
            outcome = run_cell(cell)
        yield outcome


def _in_sandbox(
    manifest: dict[str, Any], limit: float | None, cells: list[Cell]
) -> Iterator[Outcome]:
    return map(pickle.loads, outcomes_of(manifest, pickle.dumps(cells), len(cells), limit))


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
