"""Events over time: recorded demand going into a simulation, and a trace coming out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Series(NamedTuple):
    """Values at times that never decrease."""

    times: Floats
    values: Floats


@dataclass(frozen=True)
class DemandHistory:
    """Each product's recorded order quantities in [0, horizon), in the plant's time unit."""

    orders: Mapping[str, Series]
    horizon: float


class Activity(NamedTuple):
    """One bar of a Gantt chart."""

    machine: str
    product: str
    kind: Literal["setup", "run"]
    start: float
    end: float


@dataclass(frozen=True)
class Trace:
    """A short stretch of a plan at work. Net stock is linear between its points."""

    activities: Sequence[Activity]
    stock: Mapping[str, Series]
