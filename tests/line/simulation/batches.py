"""The books of equal parts of a simulation's window."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from selsp.line.simulation.demand import Window
from selsp.line.simulation.simulator import Books


def books_in_batches(outcome, batches):
    """A row for each part."""
    start, end, cycle = outcome.stretch.window
    windows = [Window(*edges, cycle) for edges in pairwise(np.linspace(start, end, batches + 1))]
    parts = [replace(outcome, stretch=replace(outcome.stretch, window=w)).books() for w in windows]
    return Books(*map(np.concatenate, zip(*parts, strict=True)))
