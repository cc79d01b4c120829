"""End a process when its parent is gone, so that a killed run leaves nothing behind."""

import ctypes
import os
import signal
import sys
import threading
import time

_SET_PARENT_DEATH_SIGNAL = 1
_POLL_SECONDS = 0.5


def die_with_parent(parent: int) -> None:
    """Linux does it even while the interpreter is stuck. Elsewhere a thread does."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    watch_parent(parent)


def watch_parent(parent: int) -> None:
    """For a process whose parent thread may end before the parent does."""
    threading.Thread(target=_watch, args=(parent,), daemon=True).start()


def _watch(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(_POLL_SECONDS)
    os.kill(os.getpid(), signal.SIGKILL)
