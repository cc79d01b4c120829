"""The Ray task: pass a chunk to this worker's sandbox, and watch each cell's time."""

import os
import pickle
import platform
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

_CHUNK_SECONDS = 10.0
"""A chunk that was guessed too long goes back to the driver after this, half done."""
_START_SECONDS = 600.0


class RefusedError(Exception):
    """This worker cannot give the driver's results."""


class _LostError(Exception):
    """The sandbox has ended in the middle of a cell."""

    def __init__(self, reason: str, timed_out: bool) -> None:
        self.reason, self.timed_out = reason, timed_out


class _Sandbox:
    def __init__(self, manifest: dict[str, Any]) -> None:
        self.manifest = manifest
        self._channel, theirs = Pipe()
        self._stacks = tempfile.TemporaryFile()  # noqa: SIM115 (closed with the sandbox)
        shared = (theirs.fileno(), self._stacks.fileno())
        arguments = map(str, (os.getpid(), *shared))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "selsp.experiment.engines.sandbox", *arguments],
            stdin=subprocess.DEVNULL,
            pass_fds=shared,
            env={
                "OPENBLAS_NUM_THREADS": "1",
                **os.environ,
                "PYTHONPATH": os.pathsep.join(sys.path),
            },
        )
        theirs.close()
        self.send(manifest)
        if refusal := self._refusal():
            self.close()
            raise RefusedError(f"A worker on {platform.node()} is refused. {refusal}")

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def send(self, message: object) -> None:
        with suppress(ConnectionError):  # `receive` reports it.
            self._channel.send(message)

    def receive(self, limit: float | None) -> bytes:
        if not self._channel.poll(limit):
            self._process.send_signal(signal.SIGABRT)  # It prints where it is, and ends.
            cause = f"The cell ran past its time limit of {limit:g} s (engine.time_limit)."
            raise _LostError(self._last_words() + cause, timed_out=True)
        try:
            return self._channel.recv_bytes()
        except (EOFError, OSError):
            stack, code = self._last_words(), self._process.returncode
            ending = signal.strsignal(-code) if code < 0 else f"exit code {code}"
            raise _LostError(f"{stack}The cell crashed its process: {ending}.", False) from None

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._channel.close()
        self._stacks.close()

    def _refusal(self) -> str | None:
        try:
            refusal: str | None = pickle.loads(self.receive(_START_SECONDS))
        except _LostError:
            if self._process.returncode == -signal.SIGKILL:  # From outside, so worth a new try.
                raise
            return "It cannot start; verbose=true shows why."
        return refusal

    def _last_words(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        self._stacks.seek(0)
        text = self._stacks.read().decode(errors="replace")
        self.close()
        return "".join(line for line in text.splitlines(True) if line.startswith(("Stack", "  ")))


_sandbox: _Sandbox | None = None


def compute_chunk(
    manifest: dict[str, Any], chunk: bytes, size: int, limit: float | None
) -> list[bytes]:
    """The pickled outcomes of a chunk's first cells, which is all of them unless time ran out."""
    outcomes: list[bytes] = []
    deadline = time.monotonic() + _CHUNK_SECONDS
    crashed_at = None
    while len(outcomes) < size and (not outcomes or time.monotonic() < deadline):
        try:
            sandbox = _ready_sandbox(manifest)
            sandbox.send((chunk, len(outcomes), deadline - time.monotonic()))
            while outcome := sandbox.receive(limit):
                outcomes.append(outcome)
        except _LostError as lost:
            # A first crash may have come from outside, so the cell has one more try.
            if len(outcomes) < size and (lost.timed_out or crashed_at == len(outcomes)):
                outcomes.append(pickle.dumps({"status": "failed", "reason": lost.reason}))
            else:
                crashed_at = len(outcomes)
    return outcomes


def _ready_sandbox(manifest: dict[str, Any]) -> _Sandbox:
    global _sandbox
    if _sandbox is None or not _sandbox.is_alive or _sandbox.manifest != manifest:
        if _sandbox is not None:
            _sandbox.close()
        _sandbox = _Sandbox(manifest)
    return _sandbox
