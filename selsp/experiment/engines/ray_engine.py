"""The engine that fans chunks out as Ray tasks. The driver alone writes, so no disk is shared."""

import pickle
import time
from itertools import islice
from typing import Any, NamedTuple

import ray
from ray.exceptions import OutOfMemoryError, RayError, RayTaskError

from selsp.core.errors import InputError
from selsp.experiment.config.settings import Engine
from selsp.experiment.engines.chunks import Chunks
from selsp.experiment.engines.losses import Losses
from selsp.experiment.engines.manifest import manifest_of
from selsp.experiment.engines.memory import readable_size
from selsp.experiment.engines.worker import RefusedError, compute_chunk
from selsp.experiment.run import Batch, Batches, Run

_WAIT_SECONDS = 0.5
_RECOUNT_SECONDS = 2.0


class _Flight(NamedTuple):
    """A chunk that Ray has been given."""

    rows: list[int]
    name: str


def compute_on_ray(run: Run, chunks: Chunks) -> Batches:
    """Keep a bounded number of chunks in flight, more as nodes join."""
    engine = run.settings.engine
    # Ray's own retries would repeat a task that it kills for memory without end.
    needs: dict[str, Any] = {"memory": int(engine.memory)} if engine.memory else {}
    task = ray.remote(num_cpus=1, max_retries=0, **needs)(compute_chunk)
    manifest, losses = ray.put(manifest_of(run)), Losses(chunks, run.watcher.say)
    flying: dict[Any, _Flight] = {}
    batch: Batch = [], []
    recount_at = 0.0
    if not ray.cluster_resources().get("CPU"):
        run.watcher.say("The cluster has no node with a CPU yet. Waiting for one.")
    try:
        while chunks or flying:
            if time.monotonic() >= recount_at:
                workers, window = _capacity(engine)
                recount_at = time.monotonic() + _RECOUNT_SECONDS
            # A spare chunk would go to whichever worker is free first, and might only wait there
            # for the kernels that another is compiling. A cluster needs spares to call for nodes.
            is_compiling = engine.address is None and any(
                chunks.is_untried(flight.rows) for flight in flying.values()
            )
            while chunks.is_ready and len(flying) < (workers if is_compiling else window):
                rows = chunks.take(workers)
                chunk = pickle.dumps(chunks.cells(rows))
                sent = task.remote(manifest, chunk, len(rows), engine.time_limit)
                flying[sent] = _Flight(rows, _name(chunks, rows))
                is_compiling |= engine.address is None and chunks.is_untried(rows)
            run.watcher.running([flight.name for flight in islice(flying.values(), workers)])
            yield batch
            batch = _collect(flying, chunks, losses)
        yield batch
    finally:
        for reference in flying:
            ray.cancel(reference, force=True)


def _name(chunks: Chunks, rows: list[int]) -> str:
    """Only its worker knows how far a chunk has come."""
    first, more = chunks.names(rows[:1])[0], len(rows) - 1
    return first + f" and the next {'cell' if more == 1 else f'{more:,} cells'}" * (more > 0)


def _capacity(engine: Engine) -> tuple[int, int]:
    """Workers, and chunks in flight: a spare one each hides the round trip and calls for nodes."""
    places = max(1, _places(engine.memory))
    if engine.workers is not None and engine.workers < places:
        return engine.workers, engine.workers
    return places, 2 * places


def _places(memory: int | None) -> int:
    """The cells that the nodes can hold at once."""
    if memory is None:
        return int(ray.cluster_resources().get("CPU", 0))
    known = ray.nodes()  # type: ignore[no-untyped-call,unused-ignore]
    offers = (node["Resources"] for node in known if node["Alive"])
    nodes = [(offer["CPU"], offer.get("memory", 0)) for offer in offers if offer.get("CPU")]
    if nodes and (most := max(size for _, size in nodes)) < memory:
        raise InputError(
            f"engine.memory is {readable_size(memory)}, but no node of Ray's has more than "
            f"{readable_size(most)} for cells. Lower it, or use a larger node."
        )
    return sum(int(min(cores, size // memory)) for cores, size in nodes)


def _collect(flying: dict[Any, _Flight], chunks: Chunks, losses: Losses) -> Batch:
    ready, _ = ray.wait(list(flying), timeout=_WAIT_SECONDS)
    if not ready:
        return [], []
    rows = flying.pop(ready[0]).rows
    try:
        outcomes = [pickle.loads(outcome) for outcome in ray.get(ready[0])]
        chunks.settle(rows, outcomes)
    except RayTaskError as error:
        if isinstance(error.cause, RefusedError):
            raise InputError(str(error.cause)) from None
        if "No module named 'selsp" in str(error):
            raise InputError("A worker has no selsp. Install it on every node.") from None
        raise
    except OutOfMemoryError as error:
        outcomes = losses.out_of_memory(rows, str(error))
    except RayError as error:
        outcomes = losses.worker_lost(rows, str(error))
    return rows[: len(outcomes)], outcomes
