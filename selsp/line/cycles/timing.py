"""The lots of a cyclic sequence, and the idle times that make it cheapest."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import minimize
from scipy.sparse.linalg import splu

from selsp.core.timeline import Floats, Ints
from selsp.line.cycles.items import Items, before_each_run

EXACTLY = 1e-13


class Schedule(NamedTuple):
    """A cyclic sequence of items, and the idle time after each run."""

    sequence: Ints
    idle: Floats


class LotSystem:
    """The linear system of a sequence (Brander, Paper I, appendix 2).

    Each lot starts to arrive just as its item runs out, and covers the demand until the item's
    next lot does. The unknowns are those moments, with the first at 0, and the cycle's length.
    """

    def __init__(self, items: Items, sequence: Ints) -> None:
        self._items, self._sequence = items, sequence
        self._holding = items.holding[sequence]
        self._setup_cost = float(before_each_run(items.costs, sequence).sum())
        self._setup_after = np.roll(before_each_run(items.times, sequence), -1)
        following = np.roll(np.arange(len(sequence)), -1)
        self._cover = _time_until(next_of_same(sequence))
        self._cover_transposed = self._cover.T
        making = sparse.diags_array(items.load[sequence]) @ self._cover
        between = making if items.as_made else making[following]
        self._gaps = splu(sparse.csc_array(_time_until(following) - between))

    def cycle_length(self, idle: Floats) -> float:
        """Setups and idling fill the time that production leaves."""
        return float((self._setup_after.sum() + idle.sum()) / self._items.spare)

    def cover_times(self, idle: Floats) -> Floats:
        """How long each run's lot lasts."""
        return np.asarray(self._cover @ self._gaps.solve(self._setup_after + idle)).clip(min=0)

    def lots(self, idle: Floats) -> Floats:
        """Each run's quantity."""
        return self._items.demand[self._sequence] * self.cover_times(idle)

    def cost(self, idle: Floats) -> float:
        """Setup and holding cost a time unit."""
        return self._cost_and_slope(idle)[0]

    def best_idle(self, start: Floats | None = None, tolerance: float = EXACTLY) -> Floats:
        """The idle times of least cost. The cost is convex in them, so a descent finds them.

        It ends when a step saves less than the share `tolerance`.
        """
        idle = self._even_idle() if start is None else start
        length, runs = self.cycle_length(idle), len(idle)
        unit, scale = length * self._items.spare / runs, runs / self.cost(idle)

        def objective(scaled: Floats) -> tuple[float, Floats]:
            cost, slope = self._cost_and_slope(scaled * unit)
            return cost * scale, slope * scale * unit

        # With no setup time, a trial step must not shrink the cycle to nothing.
        floor = 0.0 if self._setup_after.any() else 1e-12
        options = {"maxiter": 500, "ftol": tolerance, "gtol": 1e-8}
        bounds = [(floor, None)] * runs
        found = minimize(
            objective, idle / unit, jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
        return np.where(found.x > 1e-9, found.x * unit, 0.0)

    def _even_idle(self) -> Floats:
        """Equal idle times, in the cycle that would be best if lots were equal."""
        runs = np.bincount(self._sequence)[self._sequence]
        length = np.sqrt(self._setup_cost / (self._holding / runs**2).sum())
        total = max(length * self._items.spare - self._setup_after.sum(), 0.0)
        return np.full(len(runs), total / len(runs))

    def _cost_and_slope(self, idle: Floats) -> tuple[float, Floats]:
        cover, length = self.cover_times(idle), self.cycle_length(idle)
        cost = float(self._setup_cost + self._holding @ cover**2) / length
        by_gap = self._gaps.solve(self._cover_transposed @ (2 * self._holding * cover), trans="T")
        return cost, (by_gap - cost / self._items.spare) / length


def next_of_same(sequence: Ints) -> Ints:
    """For each run, the index of its item's next run, round the cycle."""
    order = np.argsort(sequence, kind="stable")
    sorted_items = sequence[order]
    is_last = np.append(sorted_items[1:] != sorted_items[:-1], True)
    following = np.empty_like(order)
    first = order[np.searchsorted(sorted_items, sorted_items)]
    following[order] = np.where(is_last, first, np.roll(order, -1))
    return following


def _time_until(later: Ints) -> sparse.csr_array:
    """The time from each run to `later[run]` in the unknowns; column 0 is the cycle's length."""
    runs = np.arange(len(later))
    values = np.concatenate([1.0 * (later > 0), -1.0 * (runs > 0), 1.0 * (later <= runs)])
    columns = np.concatenate([later, runs, np.zeros_like(runs)])
    return sparse.csr_array((values, (np.tile(runs, 3), columns)), shape=(len(runs),) * 2)
