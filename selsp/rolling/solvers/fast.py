"""The fast solver: the dynamic programme, then a beam search."""

import numpy as np

from selsp.rolling.solvers.beam import Found, search
from selsp.rolling.solvers.network import Network, network_of
from selsp.rolling.solvers.problem import LONGEST_CYCLE, Problem, Solution, lengths_between
from selsp.rolling.solvers.ranking import guide_for

FULL_WIDTH_SIZE = 300
"""Past this many products times periods, the beam narrows to keep the work in bounds."""
NARROWEST = 4


def solve_fast(problem: Problem, beam_width: int) -> Solution:
    """A good plan and a lower bound. The plan may use overtime even if capacity is hard."""
    network = network_of(problem)
    size = len(problem.stock) * problem.horizon
    width = min(beam_width, max(beam_width * FULL_WIDTH_SIZE // size, NARROWEST))
    found = _best_found(network, width)
    steps = np.diff(found.made, prepend=0.0)
    lots = np.where(steps > network.rounding, steps, 0.0) / problem.rates.unit_time[:, None]
    solution = Solution(lots, found.lengths, found.cost, found.bound, "fast")
    if problem.cycles is None and problem.horizon >= LONGEST_CYCLE:
        return _without_empty_setups(problem, solution)
    return solution


def _best_found(network: Network, width: int) -> Found:
    guide = guide_for(network)
    found = search(network, guide, 1, np.inf)
    if found.cost <= guide.least_cost * (1 + 1e-9):  # The dynamic programme's plan fits.
        return found
    wider = search(network, guide, width, found.cost * (1 - 1e-9))
    best = wider if wider.cost < found.cost else found
    return best._replace(bound=max(found.bound, wider.bound))


def _without_empty_setups(problem: Problem, solution: Solution) -> Solution:
    """Join the cycles that only `LONGEST_CYCLE` split. The search's bound then no longer holds."""
    before, after = solution.setups, np.sign(solution.lots)
    overtime = problem.overtime(solution.lots, before) - problem.overtime(solution.lots, after)
    saving = problem.rates.setup_cost @ (before - after).sum(axis=1)
    cost = solution.cost - saving - problem.overtime_cost * overtime.sum()
    return Solution(solution.lots, lengths_between(after), float(cost), 0.0, "fast")
