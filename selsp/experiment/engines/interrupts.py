"""Let SIGTERM end a run as Ctrl-C does, whatever handlers Ray and Prefect install."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


def interrupt_on_sigterm() -> None:
    """Ray's handler prints a native stack and exits. Prefect's raises an exception that cannot
    pass through Ray's waits, as a KeyboardInterrupt can.
    """
    _handle_sigterm(signal.default_int_handler)


@contextmanager
def same_sigterm_handler() -> Iterator[None]:
    """Put the program's own handler back at the end of a block."""
    handler = signal.getsignal(signal.SIGTERM)
    try:
        yield
    finally:
        _handle_sigterm(handler)


def _handle_sigterm(handler: Any) -> None:
    if handler is not None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, handler)
