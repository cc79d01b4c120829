"""Pass a chunk to this process's sandbox, and watch each cell's time and memory."""

import math
import os
import pickle
import platform
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

import psutil

from selsp.experiment.engines.memory import PAST_LIMIT, Meter, readable_size

_CHUNK_SECONDS = 10.0
"""A chunk that was guessed too long goes back to the driver after this, half done."""
_START_SECONDS = 600.0
_METER_SECONDS = 0.05


class RefusedError(Exception):
    """This worker cannot give the driver's results. The message is for the user."""


class _LostError(Exception):
    """The sandbox has ended in the middle of a cell. If it is `final`, the cell is the cause."""

    def __init__(self, reason: str, final: bool) -> None:
        self.reason, self.final = reason, final


class _Sandbox:
    def __init__(self, manifest: dict[str, Any]) -> None:
        self.manifest, self._memory = manifest, manifest["memory"]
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
        self._meter, self._is_used = Meter(self._process.pid), False

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def start(self) -> None:
        self._send(self.manifest)
        try:
            refusal = pickle.loads(self._receive(_START_SECONDS, None))
        except _LostError:
            if self._process.returncode == -signal.SIGKILL:  # From outside, so worth a new try.
                raise
            refusal = "It cannot start; verbose=true shows why."
        if refusal:
            self.close()
            raise RefusedError(f"A worker on {platform.node()} is refused. {refusal}")

    def compute(
        self, chunk: bytes, start: int, seconds: float, limit: float | None
    ) -> Iterator[bytes]:
        self._send((chunk, start, seconds))
        while outcome := self._receive(limit, self._memory):
            self._is_used = True
            yield outcome

    def close(self) -> None:
        _kill(self._meter.children())
        self._process.kill()
        self._process.wait()
        self._channel.close()
        self._stacks.close()

    def _send(self, message: object) -> None:
        with suppress(ConnectionError):  # `_receive` reports it.
            self._channel.send(message)

    def _receive(self, seconds: float | None, memory: int | None) -> bytes:
        deadline = time.monotonic() + (seconds or math.inf)
        while not self._channel.poll(_METER_SECONDS if memory else seconds):
            # With an outcome waiting, what was measured may belong to the next cell.
            if memory and self._meter.bytes_used() > memory and not self._channel.poll():
                raise self._past_memory_limit(self._abort())
            if not memory or time.monotonic() > deadline:
                cause = f"The cell ran past its time limit of {seconds:g} s (engine.time_limit)."
                raise _LostError(self._abort() + cause, final=True)
        try:
            message = self._channel.recv_bytes()
        except (EOFError, OSError):
            stack = self._last_words()
            raise _LostError(stack + _crash(self._process.returncode), final=False) from None
        if message == PAST_LIMIT:
            self.close()
            raise self._past_memory_limit("")
        return message

    def _past_memory_limit(self, stack: str) -> _LostError:
        """Earlier cells may have left memory behind, so only a new sandbox proves the fault."""
        limit = readable_size(self._memory)
        cause = f"The cell went past its memory limit of {limit} (engine.memory)."
        return _LostError(stack + cause, final=not self._is_used)

    def _abort(self) -> str:
        children = self._meter.children()
        self._process.send_signal(signal.SIGABRT)  # It prints where it is, and ends.
        _kill(children)
        return self._last_words()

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
    """The Ray task. Keep its arguments, so that a worker of another version can refuse it."""
    return list(outcomes_of(manifest, chunk, size, limit))


def outcomes_of(
    manifest: dict[str, Any], chunk: bytes, size: int, limit: float | None
) -> Iterator[bytes]:
    """The pickled outcomes of a chunk's first cells, which is all of them unless time runs out."""
    deadline = time.monotonic() + _CHUNK_SECONDS
    done, lost_at = 0, None
    while done < size and (not done or time.monotonic() < deadline):
        try:
            sandbox = _ready_sandbox(manifest)
            for outcome in sandbox.compute(chunk, done, deadline - time.monotonic(), limit):
                done += 1
                yield outcome
        except _LostError as lost:
            # A first loss may have come from outside, so the cell has one more try.
            if done < size and (lost.final or lost_at == done):
                done += 1
                yield pickle.dumps({"status": "failed", "reason": lost.reason})
            else:
                lost_at = done


def close_sandbox() -> None:
    global _sandbox
    if _sandbox is not None:
        _sandbox.close()
    _sandbox = None


def _ready_sandbox(manifest: dict[str, Any]) -> _Sandbox:
    global _sandbox
    if _sandbox is None or not _sandbox.is_alive or _sandbox.manifest != manifest:
        close_sandbox()
        _sandbox = _Sandbox(manifest)
        _sandbox.start()
    return _sandbox


def _crash(code: int) -> str:
    if code == -signal.SIGKILL:
        return (
            "The cell's process was killed, as the system does when memory runs out. "
            "engine.memory sets a limit for a cell."
        )
    ending = signal.strsignal(-code) if code < 0 else f"exit code {code}"
    return f"The cell crashed its process: {ending}."


def _kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
