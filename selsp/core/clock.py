"""Processor time with compiling left out, so that a cell's time is the same warm or cold."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

_left_out = 0.0


def cpu_clock() -> float:
    """Seconds of processor time so far."""
    return time.process_time() - _left_out


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Stop `cpu_clock` for a block. Blocks may nest."""
    global _left_out
    reading = cpu_clock()
    try:
        yield
    finally:
        _left_out = time.process_time() - reading
