"""Appendix B: the cheapest plan that meets the fill rates when all demand is known beforehand.

No planner has that knowledge, so this is a yardstick for the strategies and not one of them.
"""

from collections.abc import Iterable

import numpy as np

from selsp.core.timeline import Floats
from selsp.rolling.check import WrongSolutionError
from selsp.rolling.clsp import Clsp
from selsp.rolling.look_ahead import bonus, natural_cycles
from selsp.rolling.mip import EXACT
from selsp.rolling.plan import Policy
from selsp.rolling.plant import Plant
from selsp.rolling.problem import (
    LONGEST_CYCLE,
    Problem,
    Rates,
    Solution,
    lengths_between,
    timeline,
    with_past,
)
from selsp.rolling.schedule import Schedule


class Hindsight(Schedule):
    """Plans each evaluation interval on the demand that it is going to meet."""

    def __init__(self, plant: Plant, policy: Policy, demands: Iterable[Floats]) -> None:
        super().__init__()
        self._plant, self._policy, self._demands = plant, policy, iter(demands)

    def lots(self, period: int, stock: Floats) -> Floats:
        if period == 0:
            demand, nodes = next(self._demands), self._policy.node_limit
            self._lots = self.log.record(plan_known_demand(self._plant, stock, demand, nodes)).lots
        return self._lots[:, period + 1]


def plan_known_demand(plant: Plant, stock: Floats, demand: Floats, node_limit: int) -> Solution:
    """Solve the model for the demand of an interval, or of its first periods."""
    periods = demand.shape[1]
    beyond = timeline(plant, plant.forecast, periods + LONGEST_CYCLE)[:, periods:]
    capacity = with_past(np.array(plant.capacity[:periods]))
    problem = Problem(Rates.of(plant), stock, with_past(np.hstack([demand, beyond])), capacity)
    allowed = (1 - plant.column("service_level")) * demand.sum(axis=1)
    model = BackorderClsp(problem, allowed, looks_beyond=plant.repeats)
    optimum = model.program.solve({**EXACT, "mip_max_nodes": node_limit})
    lots = model.lots_in(optimum)
    _check_backorders(stock, demand, lots[:, 1:], allowed)
    return Solution(lots, lengths_between(lots), optimum.cost, optimum.bound, "mip")


class BackorderClsp(Clsp):
    """The CLSP in which each product may backorder so many units."""

    def __init__(self, problem: Problem, allowed: Floats, *, looks_beyond: bool) -> None:
        is_open = np.arange(problem.horizon + 1) < problem.horizon  # Equation 57
        super().__init__(problem, problem.requirement[:, -1], allowed[:, None] * is_open)
        demand = problem.demand[:, : problem.horizon + 1]
        self.backorder = self.program.variables(demand.shape, upper=demand)  # Equation 46
        self._count_backorders(allowed)
        self.fit_each_lot()
        self.cover_demand(self.backorder)
        if looks_beyond:
            natural = natural_cycles(problem.demand[:, 1:], problem.rates, problem.horizon)
            for product, lengths in enumerate(natural):
                self._choose_last_cycle(product, lengths.tolist())

    def _count_backorders(self, allowed: Floats) -> None:
        """Equations 47 to 51 and 53: a setup clears the backlog before it builds stock."""
        for j, t in self.cells:
            old_backlog = [(1, self.backlog[j, t]), (-1, self.backorder[j, t])]
            self.program.at_most([*old_backlog, (-1, self.backlog[j, t - 1])], 0)
            self.program.at_most([*old_backlog, (allowed[j], self.setup[j, t])], allowed[j])
        for backorders, most in zip(self.backorder, allowed, strict=True):
            self.program.at_most([(1, backorder) for backorder in backorders], most)

    def _choose_last_cycle(self, j: int, natural: list[int]) -> None:
        """Equations 54 to 56: the last cycle may pass the horizon, for a bonus."""
        horizon, rates = self.problem.horizon, self.problem.rates
        closing, chosen = [(1.0, self.stock[j, horizon])], []
        for start, longest in enumerate(natural, start=1):
            inside, from_here = horizon + 1 - start, []
            for length in range(inside + 1, longest + 1):
                demand = self.problem.demand[j, start : start + length]
                payment = bonus(demand, inside, rates.setup_cost[j], rates.holding_cost[j])
                cycle = self.program.variables((), payment, 1.0, integer=True)
                closing.append((-demand[inside:].sum(), cycle))
                from_here.append((1, cycle))
            if from_here or chosen:
                self.program.at_most([*from_here, (-1, self.setup[j, start])], 0)
                self.program.at_most([*chosen, (1, self.setup[j, start])], 1)
            chosen += from_here
        self.program.at_least(closing, 0)


def _check_backorders(stock: Floats, demand: Floats, lots: Floats, allowed: Floats) -> None:
    backlog = np.maximum((demand - lots).cumsum(axis=1) - stock[:, None], 0)
    backorders = np.minimum(backlog, demand).sum(axis=1)
    if not (backorders <= allowed + 1e-6 * (1 + demand.sum(axis=1))).all():
        raise WrongSolutionError("The solver's plan fails its check: it misses a fill rate.")
