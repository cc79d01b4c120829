"""Brander's model: one rotation, in which item k is passed over in all but every n_k-th cycle.

Equation numbers are those of Paper II.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from selsp.core.timeline import Floats, Ints
from selsp.line.cycles.items import Items, before_each_run
from selsp.line.cycles.periods import MAX_MULTIPLIER, Periods, every_period
from selsp.line.cycles.timing import Schedule
from selsp.line.planners.certain.schedules import back_to_back, within_run_limit


class Savings(NamedTuple):
    """A rotation's total setup time or cost, and what passing over each item saves (11, 14)."""

    total: float
    by_item: Floats

    def average(self, multipliers: Ints) -> float:
        """What is left in the average cycle (12, 15)."""
        return float(self.total - self.by_item @ (1 - 1 / multipliers))

    def doubled(self, multipliers: Ints) -> Floats:
        """The average if each item in turn had its multiplier doubled."""
        return self.average(multipliers) - self.by_item / (2 * multipliers)


class Skips(NamedTuple):
    """A solution of the model."""

    rotation: "Rotation"
    multipliers: Ints
    cycle: float
    """The average cycle's length."""

    @property
    def use(self) -> float:
        """f: the share of time that the machine is busy. Above 1 it cannot be run."""
        setups = self.rotation.times.average(self.multipliers)
        return 1 - self.rotation.items.spare + setups / self.cycle if self.cycle else np.inf

    @property
    def cost(self) -> float:
        """The model's cost a time unit (16)."""
        holding = float(self.rotation.items.holding @ self.multipliers)
        return self.rotation.costs.average(self.multipliers) / self.cycle + holding * self.cycle

    def schedule(self) -> Schedule:
        """The rotation with items passed over, and idle time that evens out the cycles."""
        rotation, multipliers = self.rotation, within_run_limit(self.multipliers)
        periods, first = Periods(multipliers, self.cycle), rotation.first_cycles(multipliers)
        return back_to_back(rotation.items, periods, first, rotation.order)

    def evenly_idle_schedule(self) -> Schedule:
        """The same sequence with the idle time (33) shared equally among the runs."""
        sequence = self.schedule().sequence
        idle = within_run_limit(self.multipliers).max() * round(1 - self.use, 12) * self.cycle
        return Schedule(sequence, np.full(len(sequence), abs(idle) / len(sequence)))


@dataclass(frozen=True)
class Rotation:
    """A rotation with its setups. `times` and `costs` follow from the order."""

    items: Items
    order: Ints

    @cached_property
    def times(self) -> Savings:
        return self._savings(self.items.times)

    @cached_property
    def costs(self) -> Savings:
        return self._savings(self.items.costs)

    def with_idle_time(self, multipliers: Ints) -> Skips:
        """At the profitable use of the facility (19), even if that exceeds 1."""
        holding = self.items.holding @ multipliers
        return Skips(self, multipliers, float(np.sqrt(self.costs.average(multipliers) / holding)))

    def at_full_time(self, multipliers: Ints) -> Skips:
        """With no idle time (13)."""
        return Skips(self, multipliers, self.times.average(multipliers) / self.items.spare)

    def doubling_costs(self, multipliers: Ints, full_time: bool) -> Floats:
        """The cost if each item in turn had its multiplier doubled (21, or 32 at full time).

        Savings of neighbours overlap, so their sum can exceed the whole; that counts as infinite.
        """
        setups, times = self.costs.doubled(multipliers), self.times.doubled(multipliers)
        holding = self.items.holding @ multipliers + self.items.holding * multipliers
        with np.errstate(divide="ignore", invalid="ignore"):
            cycles = times / self.items.spare if full_time else np.sqrt(setups / holding)
            costs = setups / cycles + holding * cycles
        allowed = (cycles > 0) & (setups >= 0) & (times >= 0) & (multipliers < MAX_MULTIPLIER)
        return np.where(allowed, costs, np.inf)

    def double_while_cheaper(self, full_time: bool) -> Skips:
        """Steps 7 to 10, or 13 to 16 at full time."""
        solution = self.at_full_time if full_time else self.with_idle_time
        multipliers = every_period(self.items.rates)
        while multipliers.min() == 1 and solution(multipliers).cycle:
            costs = self.doubling_costs(multipliers, full_time)
            if not costs.min() < solution(multipliers).cost * (1 - 1e-12):
                break
            multipliers[costs.argmin()] *= 2
        return solution(multipliers)

    def first_cycles(self, multipliers: Ints) -> Ints:
        """Place items by load, and so that neighbours are seldom passed over together."""
        order, count = self.order, np.lcm.reduce(multipliers)
        first, loads = np.zeros_like(multipliers), np.zeros(count)
        absent = np.zeros((len(order), count))
        for place in np.argsort(multipliers[order], kind="stable"):
            item, every = order[place], multipliers[order[place]]
            neighbours = absent[place - 1] + absent[(place + 1) % len(order)]
            gaps_filled = neighbours.reshape(-1, every).sum(axis=0) * self.items.sequence_dependent
            load = loads.reshape(-1, every).sum(axis=0)
            keys = (load, -gaps_filled) if every == 2 else (-gaps_filled, load)
            first[item] = np.lexsort(keys)[0]
            absent[place] = np.arange(count) % every != first[item]
            loads[first[item] :: every] += self.items.load[item] * every
        return first

    def _savings(self, matrix: Floats) -> Savings:
        into, by_item = before_each_run(matrix, self.order), np.empty(len(self.order))
        bypass = matrix[np.roll(self.order, 1), np.roll(self.order, -1)]
        by_item[self.order] = into + np.roll(into, -1) - bypass
        return Savings(float(into.sum()), by_item)
