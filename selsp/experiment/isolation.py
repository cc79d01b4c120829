"""Keep what a user's method does to its process from reaching a later cell."""

import os
import random
import sys
import warnings
import zlib
from collections.abc import Iterator
from contextlib import chdir, contextmanager

import numpy as np

from selsp.stochastic.streams import Streams


@contextmanager
def isolated(streams: Streams) -> Iterator[None]:
    """Seed the global generators from the cell's streams, and afterwards put settings back."""
    seed = zlib.crc32(repr(streams).encode())
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    with chdir(os.curdir), np.errstate(), _same_settings():
        try:
            yield
        finally:
            if highspy := sys.modules.get("highspy"):  # It keeps its count of threads.
                highspy.Highs.resetGlobalScheduler(True)


@contextmanager
def same_generators() -> Iterator[None]:
    """Put the global generators back, for a program that computes cells in its own process."""
    python, numpy = random.getstate(), np.random.get_state(legacy=False)  # noqa: NPY002
    try:
        yield
    finally:
        random.setstate(python)
        np.random.set_state(numpy)  # noqa: NPY002


@contextmanager
def _same_settings() -> Iterator[None]:
    variables = vars(os.environ)["_data"]  # As bytes, which copy many times faster.
    before, filters = variables.copy(), list(warnings.filters)
    try:
        yield
    finally:
        if variables != before:
            for name in variables.keys() - before.keys():
                del os.environb[name]
            os.environb.update(before)
        warnings.filters[:] = filters  # type: ignore[index]
