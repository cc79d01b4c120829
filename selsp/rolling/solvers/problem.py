"""One lot-sizing problem, as both solvers take it, and its solution.

Periods count from 1, as in the paper. Column 0 of each array stands for the past: the cycle
that "starts" there is the one now running, and it has no setup and no lot.
"""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from selsp.core.errors import InputError
from selsp.core.timeline import Floats, Ints
from selsp.rolling.plant import Plant

LONGEST_CYCLE = 64
"""Cycles are cut here, unless a strategy's horizon is longer."""
MAX_CYCLES = 8_000_000


class Rates(NamedTuple):
    """Each product's times and costs."""

    unit_time: Floats
    setup_time: Floats
    holding_cost: Floats
    setup_cost: Floats

    @classmethod
    def of(cls, plant: Plant) -> "Rates":
        return cls(*(plant.column(field) for field in cls._fields))


class Cycles(NamedTuple):
    """The cycles to choose from (V), by product, first period and length."""

    safety_stock: Floats
    """The least net stock at the cycle's end (ss). Infinity forbids the cycle."""
    extra_cost: Floats
    """What the cycle adds to setup and holding cost, such as a bonus payment."""


@dataclass(frozen=True)
class Problem:
    """The CLSP. Without `cycles` it is the plain model, with no backlog and no safety stock."""

    rates: Rates
    stock: Floats
    """Net stock at the start."""
    demand: Floats
    """By product and period, as far beyond the horizon as a cycle may reach."""
    capacity: Floats
    cycles: Cycles | None = None
    soft_capacity: bool = True

    @property
    def horizon(self) -> int:
        return len(self.capacity) - 1

    @property
    def requirement(self) -> Floats:
        """What must have been made by the end of each period to leave a net stock of zero."""
        requirement: Floats = self.demand.cumsum(axis=1) - self.stock[:, None]
        return requirement

    @property
    def overtime_cost(self) -> float:
        """The penalty a unit of time (pc), equation 41: one unit outweighs every setup."""
        rates = self.rates
        per_unit = self.horizon * np.maximum(rates.setup_cost, rates.holding_cost).sum() + 1
        return float(per_unit / rates.unit_time.min())

    def overtime(self, lots: Floats, setups: Floats) -> Floats:
        """The time beyond capacity in each period (C)."""
        return overtime(self.rates, self.capacity, lots, setups)


@dataclass(frozen=True)
class Solution:
    """A plan for a `Problem`, with what its solver claims of it."""

    lots: Floats
    lengths: Ints
    """The length of the cycle that starts in each period, and 0 where none does."""
    cost: float
    """The objective (24), with bonus payments and the penalty for overtime."""
    bound: float
    solver: Literal["fast", "mip"]

    @property
    def setups(self) -> Floats:
        """1 where a product is set up (Y), else 0."""
        setups = (self.lengths > 0).astype(float)
        setups[:, 0] = 0
        return setups

    @property
    def gap(self) -> float:
        """The most by which the cost can exceed the optimum, as a share of the cost."""
        return max(self.cost - self.bound, 0.0) / self.cost if self.cost > 1e-9 else 0.0

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if self.gap <= 2e-6 else "feasible"


def overtime(rates: Rates, capacity: Floats, lots: Floats, setups: NDArray[Any]) -> Floats:
    """The time beyond capacity in each period, leaving out rounding errors."""
    excess = rates.unit_time @ lots + rates.setup_time @ setups - capacity
    return np.where(excess > 1e-8 * capacity.max(), excess, 0.0)


def with_past(values: Floats) -> Floats:
    """A copy with a column of zeros for period 0."""
    return np.concatenate([np.zeros((*values.shape[:-1], 1)), values], axis=-1)


def timeline(plant: Plant, values: Floats, periods: int) -> Floats:
    """Values by period, continued to that length: again if the plant repeats, else with zeros."""
    index = np.arange(periods)
    continued = values.take(index, axis=-1, mode="wrap")
    return continued if plant.repeats else continued * (index < plant.periods)


def lengths_between(setups: Floats) -> Ints:
    """The cycle lengths of a plan whose last cycles end with the horizon."""
    lengths = np.zeros(setups.shape, dtype=np.int64)
    for row, is_setup in zip(lengths, setups > 0, strict=True):
        starts = np.union1d([0], np.flatnonzero(is_setup))
        row[starts] = np.diff(starts, append=len(row))
    return lengths


def require_few_cycles(products: int, periods: int, longest: int) -> None:
    """Refuse a horizon whose table of cycles would not fit in memory."""
    if products * periods * longest > MAX_CYCLES:
        raise InputError(
            f"{products:,} products over {periods:,} periods, with cycles of up to {longest:,}, "
            f"exceed the limit of {MAX_CYCLES:,} cycles. Choose a shorter horizon."
        )
