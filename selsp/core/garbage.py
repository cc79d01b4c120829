"""Spare Python's garbage collector the work that finds nothing to collect."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_NEW_OBJECTS = 200_000


@contextmanager
def rarely_collecting() -> Iterator[None]:
    """For a block that makes many lasting objects, as importing and compiling do.

    The collector would walk through all of them again and again, for a tenth to a third of the
    block's time. Blocks may nest.
    """
    usual = gc.get_threshold()
    gc.set_threshold(_NEW_OBJECTS, *usual[1:])
    try:
        yield
    finally:
        if usual[0] != _NEW_OBJECTS:  # Otherwise an outer block, or another thread's, does it.
            gc.set_threshold(*usual)
