"""Choose a solver, fall back on the MIP, and check the plan."""

from selsp.rolling.plan import SolverName
from selsp.rolling.solvers.check import check
from selsp.rolling.solvers.fast import solve_fast
from selsp.rolling.solvers.mip import solve_mip
from selsp.rolling.solvers.network import least_overtime, network_of
from selsp.rolling.solvers.problem import Problem, Solution

WIDENING = 8
"""How much wider the beam tries again before it hands a plan with overtime to the MIP."""
FALLBACK_NODES = 50
"""The MIP's share then. Proving that overtime cannot be avoided would stall a simulation."""


def solve(problem: Problem, solver: SolverName, beam_width: int, node_limit: int) -> Solution:
    """A checked plan, or `InfeasibleError`. The MIP starts from the fast solver's plan."""
    solution = solve_fast(problem, beam_width)
    if _has_needless_overtime(problem, solution):
        wider = solve_fast(problem, WIDENING * beam_width)
        solution = min(wider, solution, key=lambda rival: rival.cost)
    if not problem.soft_capacity and uses_overtime(problem, solution):
        solution = solve_mip(problem, node_limit)
    elif solver == "mip":
        solution = solve_mip(problem, node_limit, start=solution)
    elif _has_needless_overtime(problem, solution):
        solution = solve_mip(problem, min(node_limit, FALLBACK_NODES), start=solution)
    check(problem, solution)
    return solution


def uses_overtime(problem: Problem, solution: Solution) -> bool:
    return bool(problem.overtime(solution.lots, solution.setups).any())


def _has_needless_overtime(problem: Problem, solution: Solution) -> bool:
    """Whether the plan uses overtime although, for all that is known, some plan fits capacity."""
    return (
        solution.status != "optimal"
        and uses_overtime(problem, solution)
        and not least_overtime(network_of(problem))
    )
