"""The process that computes a worker's cells.

It is a child of the worker, so a cell that hangs in compiled code, crashes or takes too much memory
can be ended and named while the worker keeps the rest of its chunk.
"""

import faulthandler
import gc
import os
import pickle
import resource
import signal
import sys
import time
from multiprocessing.connection import Connection
from typing import Any

from selsp.core.errors import InputError
from selsp.core.garbage import rarely_collecting
from selsp.experiment.cell import run_cell
from selsp.experiment.code import SourceFile, code_hash, installed_version, unpack
from selsp.experiment.config.targets import load_target
from selsp.experiment.engines.lifeline import die_with_parent
from selsp.experiment.engines.memory import PAST_LIMIT, be_killed_first, own_peak, readable_size
from selsp.experiment.family import family_named
from selsp.experiment.inputs import receive

_INSTALL = "Install the same selsp and libraries on every node, and run again."


def _adopt(manifest: dict[str, Any]) -> None:
    """Take the user's files, and refuse to work with any code but the driver's."""
    unpack([SourceFile(*file) for file in manifest["files"]])
    receive(manifest["inputs"])
    for name, expected in manifest["libraries"].items():
        if (version := installed_version(name)) != expected:
            raise InputError(f"It has {name} {version}, and the driver has {expected}. {_INSTALL}")
    for family, target, expected in manifest["codes"]:
        if code_hash(family, target) != expected:
            raise InputError(
                f"Its source of {target} or selsp.{family} differs from the driver's. {_INSTALL}"
            )
        load_target(target)
        family_named(family).evaluate  # noqa: B018 (imported before any cell's time limit starts)
    if (limit := manifest["memory"]) and own_peak() > limit:
        raise InputError(
            f"Python and the study's libraries take {readable_size(own_peak())} before any cell "
            f"begins, and engine.memory is {readable_size(limit)}. Raise it."
        )


def _compute(
    worker: Connection, memory: int | None, chunk: bytes, start: int, seconds: float
) -> None:
    deadline = time.monotonic() + seconds
    for cell in pickle.loads(chunk)[start:]:
        outcome = pickle.dumps(run_cell(cell))
        if memory and own_peak() > memory:  # The worker's meter can miss a short peak.
            worker.send_bytes(PAST_LIMIT)
            return
        worker.send_bytes(outcome)
        if time.monotonic() > deadline:
            break
    worker.send_bytes(b"")


def _serve(worker: Connection) -> None:
    manifest = worker.recv()
    try:
        with rarely_collecting():
            _adopt(manifest)
            gc.freeze()  # What was imported stays, so no collection need look at it.
    except InputError as error:
        worker.send(str(error))
        return
    except Exception as error:
        worker.send(f"It cannot start: {error!r}. {_INSTALL}")
        return
    worker.send(None)
    while True:
        _compute(worker, manifest["memory"], *worker.recv())


if __name__ == "__main__":
    parent, channel, stacks = map(int, sys.argv[1:])
    die_with_parent(parent)
    be_killed_first()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The driver ends the run.
    for descriptor in (channel, stacks):
        os.set_inheritable(descriptor, False)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    faulthandler.enable(stacks, all_threads=False)
    _serve(Connection(channel))
