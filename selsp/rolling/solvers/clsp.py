"""The capacitated lot-sizing problem (CLSP) with setup times, which each MIP here extends.

Equation numbers are those of Meistering and Stadtler (2015).
"""

import numpy as np
from numpy.typing import ArrayLike

from selsp.core.timeline import Floats, Ints
from selsp.rolling.solvers.problem import Problem
from selsp.rolling.solvers.program import Optimum, Program

COVER_PERIODS = 8
"""How far ahead the inequalities of `cover_demand` look."""


class Clsp:
    """Lots (X), setups (Y), stock (I), backlog (BO) and overtime (C), by product and period."""

    def __init__(self, problem: Problem, most_made: Floats, most_backlog: ArrayLike = 0.0) -> None:
        """`most_made` is, for each product, a total that no good plan exceeds."""
        self.problem, self.program = problem, Program()
        rates, add = problem.rates, self.program.variables
        shape = len(problem.stock), problem.horizon + 1
        ahead = np.arange(shape[1]) > 0
        unlimited = np.where(ahead, np.inf, 0.0)
        self.cells = [(product, t) for product in range(shape[0]) for t in range(1, shape[1])]
        self.lot = add(shape, upper=unlimited)
        self.setup = add(shape, rates.setup_cost[:, None], upper=1.0 * ahead, integer=True)
        self.stock = add(shape, rates.holding_cost[:, None], upper=unlimited)
        self.backlog = add(shape, upper=np.minimum(unlimited, most_backlog))
        soft = problem.soft_capacity
        self.overtime = add(shape[1:], soft * problem.overtime_cost, np.inf if soft else 0.0)
        self._balance_stock()
        self._force_setups(most_made)
        self._limit_capacity()

    def _balance_stock(self) -> None:
        """Equation 20."""
        for j, t in self.cells:
            inflow = [(1, self.lot[j, t]), (1, self.stock[j, t - 1]), (-1, self.backlog[j, t - 1])]
            left = [(-1, self.stock[j, t]), (1, self.backlog[j, t])]
            opening = self.problem.stock[j] if t == 1 else 0.0
            self.program.equal(inflow + left, self.problem.demand[j, t] - opening)

    def _force_setups(self, most_made: Floats) -> None:
        """Equation 3."""
        for j, t in self.cells:
            self.program.at_most(
                [(1, self.lot[j, t]), (-max(most_made[j], 0), self.setup[j, t])], 0
            )

    def _limit_capacity(self) -> None:
        """Equation 9, with setup times."""
        rates = self.problem.rates
        for t in range(1, self.problem.horizon + 1):
            runs = zip(rates.unit_time, self.lot[:, t], strict=True)
            setups = zip(rates.setup_time, self.setup[:, t], strict=True)
            self.program.at_most([*runs, *setups, (-1, self.overtime[t])], self.problem.capacity[t])

    def fit_each_lot(self) -> None:
        """A valid inequality: one lot and its setup fit their period."""
        rates = self.problem.rates
        for j, t in self.cells:
            room = self.problem.capacity[t] - rates.setup_time[j]
            run = rates.unit_time[j], self.lot[j, t]
            self.program.at_most([run, (-room, self.setup[j, t]), (-1, self.overtime[t])], 0)

    def cover_demand(self, backorders: Ints | None = None) -> None:
        """Valid inequalities: demand before the next setup comes from stock, or is backordered."""
        for j, first in self.cells:
            opening = max(self.problem.stock[j], 0) if first == 1 else 0.0
            for last in range(first, min(first + COVER_PERIODS, self.problem.horizon + 1)):
                span = slice(first, last + 1)
                to_come = self.problem.demand[j, span][::-1].cumsum()[::-1]
                terms = [
                    (1, self.stock[j, first - 1]),
                    *zip(to_come, self.setup[j, span], strict=True),
                ]
                if backorders is not None:
                    terms += [(1, backorder) for backorder in backorders[j, span]]
                self.program.at_least(terms, to_come[0] - opening)

    def start_from(self, lengths: Ints) -> dict[int, float]:
        """The setups of a plan, as a start for the search."""
        return {int(self.setup[cell]): float(lengths[cell] > 0) for cell in self.cells}

    def setups_in(self, optimum: Optimum) -> Floats:
        return np.round(optimum.values[self.setup])

    def lots_in(self, optimum: Optimum) -> Floats:
        lots = optimum.values[self.lot]
        return np.where(lots > 1e-9, lots, 0.0) * self.setups_in(optimum)
