"""What the quasi-fixed paper reads from its simulation runs, each of them a year (3.3.2)."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray

from selsp.core.timeline import Floats, Ints
from selsp.line.simulation.demand import Stretch
from selsp.line.simulation.line import Line
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.shortfalls import pooled_shifts
from selsp.line.simulation.simulator import Outcome, simulate


def by_cycle_alone(line: Line) -> NDArray[np.bool_]:
    """The products whose levels follow from a cycle service and nothing else, as in the paper."""
    return np.asarray(line.by_cycle & (line.shortage_cost == 0))


class Years:
    """Independent simulations of one programme. A run counts in the year that its lot arrives."""

    def __init__(self, outcomes: Sequence[Outcome]) -> None:
        self._outcomes, self._shifts = outcomes, outcomes[0].shifts
        self.programme = outcomes[0].programme.shifted(self._shifts)
        runs = len(self.programme.sequence)
        first, stop = np.array([(year.counted.start, year.counted.stop) for year in outcomes]).T
        cycles = first[:, None] // runs + np.arange((stop - first).max() // runs + 2)
        self._places = cycles[..., None] * runs + np.arange(runs)
        """For each year, cycle and run, its place in that year's log."""
        self._held = (first[:, None, None] <= self._places) & (self._places < stop[:, None, None])

    @classmethod
    def of(cls, programme: Programme, stretches: Sequence[Stretch]) -> Self:
        """Simulate each year from its own warm-up."""
        return cls([simulate(programme, stretch) for stretch in stretches])

    def shifted(self, shifts: Floats) -> Self:
        """The same years with more safety stock, where that leaves the machine's timing alone."""
        return type(self)([year.shifted(shifts) for year in self._outcomes])

    def cost(self) -> float:
        """IC: the median year's cost a time unit."""
        line = self.programme.line
        return float(np.median([year.books().costs(line)[0] for year in self._outcomes]))

    def overflow(self) -> float:
        """C+: the median year's largest excess over the storage."""
        if self.programme.line.plant.storage is None:
            return 0.0
        return float(np.median([year.overflows().max(initial=0) for year in self._outcomes]))

    def risk_period_demand(self) -> Floats:
        """Q of each run: the median of each year's quantile."""
        sequence, following = self.programme.sequence, self.programme.timetable.following
        runs = np.arange(len(sequence))
        closing = self._places[..., following]
        opening = closing - (following - runs - 1) % len(runs) - 1
        demand = self._read("arrival_demand", closing) - self._read("gate_demand", opening)
        held = self._held[..., following] & (opening >= 0)
        found = self._median_quantile(demand[..., None], held[..., None], sequence)
        return self.programme.line.round_up(found, sequence)

    def cutbacks(self) -> Floats:
        """Eta of each run: the median of each year's mean."""
        totals = (self._read("cutback", self._places) * self._held).sum(axis=1)
        return np.asarray(np.median(totals / self._held.sum(axis=1).clip(min=1), axis=0))

    def missing_stock(self) -> Floats:
        """The shift at which each product's median year meets its target.

        The paper knows only cycle service, so other measures and costs are taken over all years.
        """
        line, sequence = self.programme.line, self.programme.sequence
        by_cycle, frequencies = by_cycle_alone(line), np.bincount(sequence)
        missing = np.zeros(len(line)) if by_cycle.all() else pooled_shifts(self._outcomes)
        shortfalls, order = self._read("shortfall", self._places), np.argsort(sequence)
        made = self._held & (self._read("skipped", self._places) == 0)
        for frequency in np.unique(frequencies[sequence]):
            runs = order[frequencies[sequence[order]] == frequency].reshape(-1, frequency)
            products = sequence[runs[:, 0]]
            found = self._median_quantile(shortfalls[..., runs], made[..., runs], products)
            found -= self._shifts[products]
            missing[products] = np.where(by_cycle[products], found, missing[products])
        return missing

    def _read(self, field: str, places: Ints) -> Floats:
        """Places beyond a log give values that are never held."""
        years = zip(self._outcomes, places, strict=True)
        return np.stack([year.log[field][at.clip(0, len(year.log) - 1)] for year, at in years])

    def _median_quantile(self, values: Floats, held: NDArray[np.bool_], products: Ints) -> Floats:
        """For (year, cycle, column, part): each column's quantile at its product's target."""
        values = np.where(held, values, np.inf).swapaxes(1, 2)
        ordered, counts = np.sort(values.reshape(*values.shape[:2], -1)), held.sum(axis=(1, 3))
        ranks = np.ceil(counts * self.programme.line.service_level[products] - 1e-9).astype(int) - 1
        yearly = np.take_along_axis(ordered, ranks.clip(min=0)[..., None], axis=-1)[..., 0]
        # A cycle may outlast a year, which then says nothing of some runs.
        ranked, known = np.sort(yearly, axis=0), np.count_nonzero(counts, axis=0)
        middle = np.take_along_axis(ranked, np.stack([(known - 1) // 2, known // 2]), axis=0)
        return np.where(known > 0, middle.mean(axis=0), 0.0)
