"""Lower bounds on the cost of a line with certain demand.

Each lets every item run at its own even pace, as if runs never met on the machine. They hold for
any plan that runs only products with demand and pays a changeover for every run.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from selsp.core.highs import new_highs
from selsp.core.timeline import Floats
from selsp.line.cycles.items import Items, Rates

BALANCED_UP_TO = 150
_MAX_ROUNDS = 25


class Relaxation(NamedTuple):
    """A bound, and the runs a time unit of each item that attain it."""

    cost: float
    frequencies: Floats
    price: float
    """What one more time unit for setups would save."""


def independent_bound(items: Items) -> float:
    """Each item at its economic cycle and cheapest setup (the thesis's equation 4, summed)."""
    return float(2 * np.sqrt(_cheapest(items).setup_cost * items.holding).sum())


def capacity_bound(items: Items) -> Relaxation:
    """The tighter bound: setups must also fit in the time that production leaves."""
    simple = priced_capacity(_cheapest(items))
    if not (items.sequence_dependent and 1 < len(items) <= BALANCED_UP_TO):
        return simple
    typical = priced_capacity(items.rates)
    if typical.cost == 0:
        return simple
    return max(simple, _balanced_changeovers(items, typical), key=lambda bound: bound.cost)


def priced_capacity(rates: Rates) -> Relaxation:
    """Independent cycles, with setup time at the lowest price that makes the setups fit."""
    spare = 1 - rates.load.sum()

    def frequencies(price: float) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            squares = rates.holding / (rates.setup_cost + price * rates.setup_time)
        return np.where(rates.holding > 0, np.sqrt(squares), 0.0)

    def excess(price: float) -> float:
        timed = rates.setup_time > 0
        return float(rates.setup_time[timed] @ frequencies(price)[timed] - spare)

    ample = 2 * (np.sqrt(rates.holding * rates.setup_time).sum() / spare) ** 2
    slight = ample * 1e-15
    price = brentq(excess, slight, ample, xtol=slight) if excess(slight) > 0 else 0.0
    cost = 2 * np.sqrt(rates.holding * (rates.setup_cost + price * rates.setup_time)).sum()
    return Relaxation(float(cost - price * spare), frequencies(price), price)


def _cheapest(items: Items) -> Rates:
    times, costs = items.changeovers_into(items.times), items.changeovers_into(items.costs)
    return Rates(items.load, items.holding, times.min(axis=1), costs.min(axis=1))


def _balanced_changeovers(items: Items, typical: Relaxation) -> Relaxation:
    """Choose how often each changeover is made, leaving each item as often as it is entered.

    A linear programme: tangents stand under each item's holding cost H / frequency, so the value
    is a bound after every round of them.
    """
    model = _ChangeoverFlow(items, typical)
    for scale in (0.25, 0.5, 1, 2, 4):
        model.add_tangents(typical.frequencies * scale)
    touching = typical.frequencies
    for _ in range(_MAX_ROUNDS):
        bound, holding = model.solve()
        frequencies = np.maximum(bound.frequencies, touching / 8)
        stocked = items.holding > 0
        if (items.holding[stocked] / frequencies[stocked]).sum() - holding < 1e-6 * bound.cost:
            break
        model.add_tangents(touching := frequencies)
    return bound


class _ChangeoverFlow:
    """Columns: changeovers, runs and holding cost a time unit, in units that keep them near 1."""

    def __init__(self, items: Items, typical: Relaxation) -> None:
        size = len(items)
        usual = typical.frequencies[np.isfinite(typical.frequencies) & (items.holding > 0)]
        self._pace, self._money = float(np.median(usual)), typical.cost / size
        self._holding = items.holding / (self._pace * self._money)
        arcs = np.arange(size * size).reshape(size, size)
        self._runs, self._stock = size * size + np.arange(2 * size).reshape(2, size)
        upper = np.append(np.where(np.eye(size), 0, np.inf), np.full(2 * size, np.inf))
        costs = np.append(items.costs * self._pace / self._money, np.repeat([0.0, 1.0], size))
        self._highs = new_highs(presolve="off")
        self._highs.addVars(len(upper), np.zeros(len(upper)), upper)
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs)
        for item, runs in enumerate(self._runs):
            for through in (arcs[item], arcs[:, item]):
                self._highs.addRow(0, 0, size + 1, np.append(through, runs), [1] * size + [-1])
        self._time = items.spare / size
        times = items.times.ravel() * self._pace / self._time
        self._highs.addRow(0, size, arcs.size, arcs.ravel(), times)

    def add_tangents(self, frequencies: Floats) -> None:
        """Holding cost is at least 2 H / y - H runs / y^2, for the given frequencies y."""
        for item in np.flatnonzero(self._holding):
            holding, at = self._holding[item], np.clip(frequencies[item] / self._pace, 1e-5, 1e5)
            columns = [self._stock[item], self._runs[item]]
            self._highs.addRow(2 * holding / at, np.inf, 2, columns, [1, holding / at**2])

    def solve(self) -> tuple[Relaxation, float]:
        """The bound so far, and the holding cost in it."""
        self._highs.run()
        self._highs.require_optimum()
        solution = self._highs.getSolution()
        values = np.array(solution.col_value)
        price = abs(solution.row_dual[2 * len(self._runs)]) * self._money / self._time
        cost = self._highs.getInfo().objective_function_value * self._money
        holding = values[self._stock].sum() * self._money
        return Relaxation(cost, values[self._runs] * self._pace, price), holding
