"""Events over time: recorded demand going into a simulation, and a trace coming out."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from selsp.core.errors import InputError, unknown_name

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
    start: date | None = None
    """The day at whose beginning the time is 0. A line's calendar takes a Monday without it."""

    def __post_init__(self) -> None:
        if not 0 < self.horizon < math.inf:
            raise InputError(f"The history's horizon is {self.horizon}; it must be positive.")
        orders = {name: self._checked(name, pair) for name, pair in self.orders.items()}
        object.__setattr__(self, "orders", orders)

    def _checked(self, name: str, pair: Series) -> Series:
        try:
            times, quantities = (np.asarray(part, dtype=float) for part in pair)
        except (TypeError, ValueError):
            raise InputError(f"The history of {name!r} must be (times, quantities).") from None
        if times.ndim != 1 or times.shape != quantities.shape:
            raise InputError(f"The history of {name!r} needs one quantity for each time.")
        if not ((np.diff(times, prepend=0.0) >= 0) & (times < self.horizon)).all():
            raise InputError(
                f"The history of {name!r} needs times in order, from 0 to below {self.horizon:g}."
            )
        if not ((quantities >= 0) & np.isfinite(quantities)).all():
            raise InputError(
                f"The history of {name!r} has a quantity that is negative or not a number. "
                "Remove it, or net returns off against sales."
            )
        return Series(times, quantities)


def orders_of(history: DemandHistory, names: Sequence[str]) -> list[Series]:
    """The orders of a plant's products. One that the history lacks has none."""
    for name in history.orders.keys() - set(names):
        raise unknown_name("product", name, names)
    return [history.orders.get(name, Series(np.empty(0), np.empty(0))) for name in names]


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
