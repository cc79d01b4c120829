"""The exact solver: the plain CLSP, or the CLSP extended by cycles, in HiGHS.

Equation numbers are those of Meistering and Stadtler (2015).
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from selsp.rolling.solvers.clsp import Clsp
from selsp.rolling.solvers.problem import Cycles, Problem, Solution, lengths_between
from selsp.rolling.solvers.program import Options, Term

EXACT: Options = {"mip_rel_gap": 1e-6}
LEAN: Options = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
}
"""For a small model with a good start, where HiGHS's own search for plans only costs time."""


class Cycle(NamedTuple):
    """One variable V: the product is set up in `start`, and next in `end`."""

    product: int
    start: int
    end: int
    level: float
    """The least production up to and including `start`."""
    variable: int


Periods = Callable[[Cycle], Iterable[int]]


def solve_mip(problem: Problem, node_limit: int, start: Solution | None = None) -> Solution:
    """The optimal plan, or the best one within the node limit."""
    options = {**EXACT, "mip_max_nodes": node_limit}
    if problem.cycles is None:
        return _solve_plain(problem, options, start)
    model = ExtendedClsp(problem, problem.cycles, tight=True)
    return model.solve({**options, **LEAN} if start else options, start)


def _solve_plain(problem: Problem, options: Options, start: Solution | None) -> Solution:
    model = Clsp(problem, most_made=problem.requirement[:, problem.horizon])
    model.fit_each_lot()
    model.cover_demand()
    optimum = model.program.solve(options, model.start_from(start.lengths) if start else None)
    lengths = lengths_between(model.setups_in(optimum))
    return Solution(model.lots_in(optimum), lengths, optimum.cost, optimum.bound, "mip")


class ExtendedClsp:
    """The model of section 3, as published or, with the same optimum, `tight`."""

    def __init__(self, problem: Problem, cycles: Cycles, *, tight: bool) -> None:
        self._problem, self._tight = problem, tight
        self._requirement = problem.requirement
        allowed = np.nonzero(cycles.safety_stock < np.inf)
        products, starts, lengths = allowed
        ends = starts + lengths
        levels = np.maximum(cycles.safety_stock[allowed] + self._requirement[products, ends - 1], 0)
        most_made = np.zeros(len(problem.stock))
        np.maximum.at(most_made, products, levels)
        self._clsp = Clsp(problem, most_made, most_backlog=np.inf)
        self._program = self._clsp.program
        # Whole setups settle every cycle but the last, whose length they do not show.
        integer = (ends > problem.horizon) | (not tight)
        variables = self._program.variables(ends.shape, cycles.extra_cost[allowed], 1.0, integer)
        self._cycles = [
            *map(Cycle._make, zip(products, starts, ends, levels, variables, strict=True))
        ]
        self._chain_cycles()
        self._limit_backlog()
        if tight:
            self._clsp.fit_each_lot()
            self._keep_stock(lambda cycle: range(cycle.start, cycle.end))
        else:
            self._keep_stock(lambda cycle: [min(cycle.end - 1, problem.horizon)])  # 11 and 25
            self._keep_stock(lambda cycle: [cycle.start])  # 31, the valid inequalities

    def _chain_cycles(self) -> None:
        """Equations 13, 15 and 26, which imply 27: each setup ends a cycle and starts one."""
        starting, ending = defaultdict(list), defaultdict(list)
        for cycle in self._cycles:
            starting[cycle.product, cycle.start].append((1, cycle.variable))
            ending[cycle.product, cycle.end].append((1, cycle.variable))
        for product in range(len(self._problem.stock)):
            self._program.equal(starting[product, 0], 1)
        for cell in self._clsp.cells:
            self._program.equal([*ending[cell], (-1, self._clsp.setup[cell])], 0)
            self._program.equal([*starting[cell], (-1, self._clsp.setup[cell])], 0)

    def _limit_backlog(self) -> None:
        """Equation 18: only a negative safety stock, or a frozen cycle, allows a backlog."""
        floors = self._floors(lambda cycle: range(cycle.start, cycle.end))
        for cell in self._clsp.cells:
            allowed = [(floor, variable) for floor, variable in floors[cell] if floor < 0]
            self._program.at_most([(1, self._clsp.backlog[cell]), *allowed], 0)

    def _keep_stock(self, periods_of: Periods) -> None:
        """In these periods of a cycle, stock covers its remaining demand and its safety stock."""
        floors = self._floors(periods_of)
        for cell in self._clsp.cells:
            needed = [(-floor, variable) for floor, variable in floors[cell] if floor > 0]
            self._program.at_least([(1, self._clsp.stock[cell]), *needed], 0)

    def _floors(self, periods_of: Periods) -> dict[tuple[int, int], list[Term]]:
        """By product and period, the least net stock under each cycle."""
        floors = defaultdict(list)
        for cycle in self._cycles:
            for period in periods_of(cycle):
                floor = cycle.level - self._requirement[cycle.product, period]
                floors[cycle.product, period].append((floor, cycle.variable))
        return floors

    def solve(self, options: Options, start: Solution | None = None) -> Solution:
        optimum = self._program.solve(options, self._start_from(start) if start else None)
        lengths = np.zeros_like(self._clsp.setup)
        for cycle in self._cycles:
            if optimum.values[cycle.variable] > 0.5:
                lengths[cycle.product, cycle.start] = cycle.end - cycle.start
        return Solution(self._clsp.lots_in(optimum), lengths, optimum.cost, optimum.bound, "mip")

    def _start_from(self, start: Solution) -> dict[int, float]:
        return self._clsp.start_from(start.lengths) | {
            int(it.variable): float(start.lengths[it.product, it.start] == it.end - it.start)
            for it in self._cycles
        }
