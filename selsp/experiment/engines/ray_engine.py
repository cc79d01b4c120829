"""The engine that fans chunks out as Ray tasks. The driver alone writes, so no disk is shared."""

import pickle
import time
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError

from selsp.core.errors import InputError
from selsp.experiment.cell import Outcome, failure
from selsp.experiment.engines.chunks import Chunks
from selsp.experiment.engines.sandbox import describe_code
from selsp.experiment.engines.worker import RefusedError, compute_chunk
from selsp.experiment.run import Batch, Batches, Run

_WAIT_SECONDS = 0.5
_RECOUNT_SECONDS = 2.0
_RETRIES = 5
"""How often Ray sends a chunk again after losing its worker or node."""


def compute_on_ray(run: Run, chunks: Chunks) -> Batches:
    """Keep a bounded number of chunks in flight, more as nodes join."""
    engine = run.settings.engine
    task = ray.remote(num_cpus=1, max_retries=_RETRIES)(compute_chunk)
    manifest = ray.put(describe_code(_codes(run), run.grid.own_files, run.grid.input_contents))
    flying: dict[Any, list[int]] = {}
    recount_at = 0.0
    if not ray.cluster_resources().get("CPU"):
        run.watcher.say("The cluster has no node with a CPU yet. Waiting for one.")
    yield [], []
    try:
        while chunks or flying:
            if time.monotonic() >= recount_at:
                workers, window = _capacity(engine.workers)
                recount_at = time.monotonic() + _RECOUNT_SECONDS
            while chunks and len(flying) < window:
                rows = chunks.take(workers)
                chunk = pickle.dumps(chunks.cells(rows))
                flying[task.remote(manifest, chunk, len(rows), engine.time_limit)] = rows
            yield _collect(flying, chunks)
    finally:
        for reference in flying:
            ray.cancel(reference, force=True)


def _codes(run: Run) -> list[tuple[str, str, str]]:
    used = run.cells[run.todo].unique(["family", "method"]).select("family", "call", "code")
    return sorted({(family, run.grid.calls[c].target, code) for family, c, code in used.rows()})


def _capacity(limit: int | None) -> tuple[int, int]:
    """Workers, and chunks in flight: a spare one each hides the round trip and calls for nodes."""
    cores = max(1, int(ray.cluster_resources().get("CPU", 0)))
    if limit is not None and limit < cores:
        return limit, limit
    return cores, 2 * cores


def _collect(flying: dict[Any, list[int]], chunks: Chunks) -> Batch:
    ready, _ = ray.wait(list(flying), timeout=_WAIT_SECONDS)
    if not ready:
        return [], []
    rows = flying.pop(ready[0])
    outcomes = _outcomes(ready[0])
    chunks.settle(rows, outcomes)
    return rows[: len(outcomes)], outcomes


def _outcomes(reference: Any) -> list[Outcome]:
    try:
        return [pickle.loads(outcome) for outcome in ray.get(reference)]
    except RayTaskError as error:
        if isinstance(error.cause, RefusedError):
            raise InputError(
                f"{error.cause} Install the same selsp and libraries on every node, and run again."
            ) from None
        if "No module named 'selsp" in str(error):
            raise InputError("A worker has no selsp. Install it on every node.") from None
        raise
    except RayError as error:
        # The rest of the chunk goes back in the queue, so a cell that kills workers ends alone.
        return [failure(f"Ray lost the cell's worker {_RETRIES + 1} times: {error}")]
