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
    """Recorded demand, for ``simulate`` to replay.

    Args:
        orders: For each product's name, a pair: the times of its orders, and their quantities.
            Times are in the plant's time unit, in rising order. A product left out has no demand.
        horizon: The length of the record. Every time is at least 0 and under this.
        start: The day at whose beginning the time is 0. A line with shifts takes a Monday if None.

    Raises:
        InputError: If a time is out of order or out of range, or a quantity is negative.

    Example:
        >>> sales = selsp.DemandHistory({"A": ([0.5, 3.0], [40, 25])}, horizon=7)
        >>> float(sales.orders["A"].values.sum())
        65.0
    """

    orders: Mapping[str, Series]
    horizon: float
    start: date | None = None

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
    """A short stretch of a plan at work, as ``trace`` gives it. Times are in the plant's unit.

    Args:
        activities: The bars of a Gantt chart. Each has a ``machine``, a ``product``, a ``kind``
            (``"setup"`` or ``"run"``), a ``start`` and an ``end``.
        stock: For each product's name, ``times`` and ``values`` of its stock less backorders.
            The stock is linear between these points.

    Example:
        >>> plant = selsp.generate("elsp_published", names=["three_items"])[0].plant
        >>> times, stock = selsp.trace(plant, selsp.plan(plant, "haessler")).stock[plant.names[0]]
        >>> len(times) == len(stock)
        True
    """

    activities: Sequence[Activity]
    stock: Mapping[str, Series]
