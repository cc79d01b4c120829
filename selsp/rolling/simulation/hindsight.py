"""Appendix B: the cheapest plan that meets the fill rates when all demand is known beforehand.

No planner has that knowledge, so this is a yardstick for the strategies and not one of them.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from selsp.core.timeline import Floats
from selsp.rolling.plan import Policy
from selsp.rolling.plant import Plant
from selsp.rolling.simulation.look_ahead import look_beyond, natural_cycles
from selsp.rolling.simulation.schedule import SolvedSchedule
from selsp.rolling.solvers.check import check_backorders
from selsp.rolling.solvers.clsp import Clsp
from selsp.rolling.solvers.fast import solve_fast
from selsp.rolling.solvers.mip import EXACT, LEAN
from selsp.rolling.solvers.problem import (
    LONGEST_CYCLE,
    Cycles,
    Problem,
    Rates,
    Solution,
    lengths_between,
    timeline,
    with_past,
)
from selsp.rolling.solvers.program import Term


class Hindsight(SolvedSchedule):
    """Plans each evaluation interval on the demand that it is going to meet."""

    def __init__(self, plant: Plant, policy: Policy, demands: Iterable[Floats]) -> None:
        super().__init__(plant)
        self._policy, self._demands = policy, iter(demands)

    def lots(self, period: int, stock: Floats, setup: int) -> Floats:
        if period == 0:
            solution = plan_known_demand(self.plant, self._policy, stock, next(self._demands))
            self._lots = self.log.record(solution).lots
        return self._lots[:, period + 1 :]


def plan_known_demand(plant: Plant, policy: Policy, stock: Floats, demand: Floats) -> Solution:
    """Plan for the demand of an interval, or of its first periods.

    The beam search chooses setups as if every cycle backordered its share. HiGHS then places
    lots and backorders, and with `solver="mip"` searches on for better setups.
    """
    periods, share = demand.shape[1], 1 - plant.column("planned_fill_rate")
    beyond = timeline(plant, plant.forecast, periods + LONGEST_CYCLE)[:, periods:]
    capacity = with_past(np.array(plant.capacity[:periods]))
    problem = Problem(Rates.of(plant), stock, with_past(np.hstack([demand, beyond])), capacity)
    cycles = _cycles_that_backorder(problem, share, looks_beyond=plant.repeats)
    allowed = share * demand.sum(axis=1)
    model = BackorderClsp(problem, cycles, allowed)
    start = model.start_from(solve_fast(replace(problem, cycles=cycles), policy.beam_width).lengths)
    if policy.solver == "mip":
        search = {"mip_heuristic_run_rins": True, "mip_max_nodes": policy.node_limit}
        optimum = model.program.solve({**EXACT, **LEAN, **search}, start)
    else:
        optimum = model.program.complete(start)
    lots = model.lots_in(optimum)
    check_backorders(problem, lots, allowed)
    return Solution(lots, lengths_between(lots), optimum.cost, optimum.bound, policy.solver)


def _cycles_that_backorder(problem: Problem, share: Floats, *, looks_beyond: bool) -> Cycles:
    starts, lengths = np.ogrid[: problem.horizon + 1, : LONGEST_CYCLE + 1]
    before = with_past(problem.demand).cumsum(axis=1)
    shortage = share[:, None, None] * (before[:, starts + lengths] - before[:, starts])
    ends_inside = starts + lengths <= problem.horizon
    safety_stock = np.ascontiguousarray(-shortage * ends_inside)
    safety_stock[:, :, 0] = safety_stock[:, 0, problem.horizon + 2 :] = np.inf
    natural = natural_cycles(problem.demand[:, 1:], problem.rates, problem.horizon)
    cycles = Cycles(safety_stock, np.zeros(safety_stock.shape))
    look_beyond(cycles, problem.demand, natural * looks_beyond, problem.rates)
    return cycles


class BackorderClsp(Clsp):
    """The CLSP in which each product may backorder so many units."""

    def __init__(self, problem: Problem, cycles: Cycles, allowed: Floats) -> None:
        is_open = np.arange(problem.horizon + 1) < problem.horizon  # Equation 57
        super().__init__(problem, problem.requirement[:, -1], allowed[:, None] * is_open)
        demand = problem.demand[:, : problem.horizon + 1]
        self.backorder = self.program.variables(demand.shape, upper=demand)  # Equation 46
        self._count_backorders(allowed)
        self.fit_each_lot()
        self.cover_demand(self.backorder)
        for product in range(len(allowed)):
            self._choose_last_cycle(product, cycles)

    def _count_backorders(self, allowed: Floats) -> None:
        """Equations 47 to 51 and 53: a setup clears the backlog before it builds stock."""
        for j, t in self.cells:
            old_backlog = [(1, self.backlog[j, t]), (-1, self.backorder[j, t])]
            self.program.at_most([*old_backlog, (-1, self.backlog[j, t - 1])], 0)
            self.program.at_most([*old_backlog, (allowed[j], self.setup[j, t])], allowed[j])
        for backorders, most in zip(self.backorder, allowed, strict=True):
            self.program.at_most([(1, backorder) for backorder in backorders], most)

    def _choose_last_cycle(self, j: int, cycles: Cycles) -> None:
        """Equations 54 to 56: the last cycle may pass the horizon, for a bonus."""
        end = self.problem.horizon + 1
        closing: list[Term] = [(1, self.stock[j, end - 1])]
        earlier: list[Term] = []
        for start in range(1, end):
            lengths = np.flatnonzero(np.isfinite(cycles.safety_stock[j, start]))
            lengths = lengths[start + lengths > end]
            bonuses = cycles.extra_cost[j, start, lengths]
            chosen = self.program.variables(lengths.shape, bonuses, upper=1.0, integer=True)
            beyond = [-self.problem.demand[j, end : start + length].sum() for length in lengths]
            closing += zip(beyond, chosen, strict=True)
            from_here = [(1, variable) for variable in chosen]
            if from_here or earlier:
                self.program.at_most([*from_here, (-1, self.setup[j, start])], 0)
                self.program.at_most([*earlier, (1, self.setup[j, start])], 1)
            earlier += from_here
        self.program.at_least(closing, 0)
