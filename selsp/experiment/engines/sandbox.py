"""The process that computes a Ray worker's cells.

It is a child of the worker, so a cell that hangs in compiled code or crashes can be ended and
named while the worker keeps the rest of its chunk.
"""

import faulthandler
import os
import pickle
import resource
import signal
import sys
import time
from collections.abc import Sequence
from multiprocessing.connection import Connection
from typing import Any

from selsp.core.errors import InputError
from selsp.experiment.cell import run_cell
from selsp.experiment.code import SourceFile, code_hash, installed_version, libraries_of, unpack
from selsp.experiment.config.targets import load_target
from selsp.experiment.engines.lifeline import die_with_parent
from selsp.experiment.family import family_named
from selsp.experiment.inputs import Contents, receive

Manifest = dict[str, Any]
"""The code that a driver expects of its workers, in types that any version can unpickle."""


def describe_code(
    codes: list[tuple[str, str, str]], files: Sequence[SourceFile], inputs: Contents
) -> Manifest:
    """The manifest for these (family, target, code hash) triples, and a user's code and data."""
    names = {name for _, target, _ in codes for name in libraries_of(target)}
    libraries = {name: installed_version(name) for name in sorted(names)}
    packed = list(map(tuple, files))
    return {"codes": codes, "files": packed, "libraries": libraries, "inputs": inputs}


def _adopt(manifest: Manifest) -> None:
    """Take the user's files, and refuse to work with any code but the driver's."""
    unpack([SourceFile(*file) for file in manifest["files"]])
    receive(manifest.get("inputs", {}))
    for name, expected in manifest["libraries"].items():
        if (version := installed_version(name)) != expected:
            raise InputError(f"It has {name} {version}, and the driver has {expected}.")
    for family, target, expected in manifest["codes"]:
        if code_hash(family, target) != expected:
            raise InputError(f"Its source of {target} or selsp.{family} differs from the driver's.")
        load_target(target)
        family_named(family).evaluate  # noqa: B018 (imported before any cell's time limit starts)


def _compute(worker: Connection, chunk: bytes, start: int, seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for cell in pickle.loads(chunk)[start:]:
        worker.send_bytes(pickle.dumps(run_cell(cell)))
        if time.monotonic() > deadline:
            break
    worker.send_bytes(b"")


def _serve(worker: Connection) -> None:
    try:
        _adopt(worker.recv())
    except Exception as error:
        worker.send(str(error) if isinstance(error, InputError) else f"It cannot start: {error!r}.")
        return
    worker.send(None)
    while True:
        _compute(worker, *worker.recv())


if __name__ == "__main__":
    parent, channel, stacks = map(int, sys.argv[1:])
    die_with_parent(parent)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The driver ends the run.
    for descriptor in (channel, stacks):
        os.set_inheritable(descriptor, False)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    faulthandler.enable(stacks, all_threads=False)
    _serve(Connection(channel))
