"""The mean and variance of lead times in a fixed sequence (Brander, Papers IV and V).

A run's lead time lasts from its start until its product's next lot starts to arrive. Equation
numbers are those of Paper IV unless they say otherwise.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from selsp.core.timeline import Floats
from selsp.line.simulation.programme import Programme
from selsp.stochastic.distributions import normal_square_loss


@dataclass(frozen=True)
class LeadTimes:
    """A sequence with its idle times, cut into one cycle for each run of its most frequent item."""

    programme: Programme

    @cached_property
    def cycles(self) -> int:
        """The cycles in the sequence (n_max)."""
        return int(np.bincount(self.programme.sequence).max())

    @cached_property
    def setups(self) -> Floats:
        """Each run's mean setup time."""
        return self.programme.line.setups_before(self.programme.sequence)[:, 0]

    @property
    def full_time_cycle(self) -> float:
        """E[T], the mean cycle if the line never idled (5)."""
        return float(self.setups.sum()) / self.cycles / self.programme.line.spare

    @property
    def cycle(self) -> float:
        """E[T_f], the mean cycle with its idle time (11)."""
        return self.programme.timetable.cycle_length / self.cycles

    @cached_property
    def full_time_variance(self) -> float:
        """var(T) from random demand, unit times and setup times (Paper V, 7)."""
        line, plant = self.programme.line, self.programme.line.plant
        units = line.variance + line.demand * plant.column("unit_time_cv") ** 2
        from_runs = self.full_time_cycle * (units / line.production_rate**2).sum()
        setup_sd = self.setups * plant.column("setup_time_cv")[self.programme.sequence]
        return float(from_runs + (setup_sd**2).sum() / self.cycles) / (1 - plant.utilisation**2)

    @property
    def full_time_cv(self) -> float:
        """The variation of the cycle if the line never idled."""
        return math.sqrt(self.full_time_variance) / (self.full_time_cycle or 1.0)

    @property
    def variance(self) -> float:
        """var(T_f), the part of var(T) that idle time does not absorb (13)."""
        if not self.full_time_variance:
            return 0.0
        slack = float(self.programme.idle.sum()) / self.cycles / math.sqrt(self.full_time_variance)
        return 2 * self.full_time_variance * normal_square_loss(slack)

    @property
    def means(self) -> Floats:
        """L_k, each run's lead time under mean demand (15)."""
        return self.programme.timetable.risk_periods - self.setups

    @property
    def variances(self) -> Floats:
        """var(L_k) (16)."""
        cycles = self.means / self.cycle
        return cycles ** _dependence(cycles, 1 - self.programme.line.spare) * self.variance


def _dependence(cycles: Floats, utilisation: float) -> Floats:
    """y_k (17) to (20): 1 if successive cycles are independent, and 2 if they move as one.

    The paper's formula is 0/0 at one cycle. Its Table 19 shows that it uses the value at two.
    """
    whole = np.arange(1, max(math.ceil(cycles.max()), 2) + 1)
    sums = np.cumsum(utilisation ** (whole - 1.0))
    growth = sums[1:] ** 2 + np.cumsum(sums**2)[:-1] * (1 - utilisation**2)
    return np.asarray(np.interp(cycles, whole[1:], np.log(growth) / np.log(whole[1:])))
