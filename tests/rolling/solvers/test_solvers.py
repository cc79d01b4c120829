"""Both solvers against brute force and each other, and the check that guards them."""

from dataclasses import replace

import numpy as np
import pytest

from reference.rolling.examples import brute_force, cost_with, random_problem
from selsp.core.errors import InfeasibleError
from selsp.rolling.solvers.check import WrongSolutionError, check
from selsp.rolling.solvers.fast import solve_fast
from selsp.rolling.solvers.mip import EXACT, ExtendedClsp, solve_mip
from selsp.rolling.solvers.network import least_overtime, network_of
from selsp.rolling.solvers.problem import Problem, Rates, with_past
from selsp.rolling.solvers.solver import solve, uses_overtime


@pytest.mark.parametrize("seed", range(12))
def test_every_solver_equals_brute_force_on_the_extended_model(seed):
    problem = random_problem(seed)
    published = ExtendedClsp(problem, problem.cycles, tight=False)
    optimum = brute_force(problem)
    for solution in solve_mip(problem, 10_000), published.solve(EXACT), solve_fast(problem, 500):
        check(problem, solution)
        assert solution.cost == pytest.approx(optimum, rel=2e-6)
        assert solution.status == "optimal"


@pytest.mark.parametrize("seed", range(10))
def test_both_solvers_equal_brute_force_on_the_plain_model(seed):
    problem = random_problem(seed, plain=True)
    optimum = brute_force(problem)
    for solver in "fast", "mip":
        if optimum == np.inf:
            with pytest.raises(InfeasibleError, match="No plan meets the demand"):
                solve(problem, solver, 100, 1000)
        else:
            assert solve(problem, solver, 100, 1000).cost == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(40))
def test_the_beams_lots_are_the_cheapest_for_its_setups(seed):
    problem = random_problem(seed, products=5, periods=8)
    solution = solve_fast(problem, 1)
    chains = [[(t, row[t]) for t in np.flatnonzero(row)] for row in solution.lengths]
    check(problem, solution)
    assert solution.cost == pytest.approx(cost_with(problem, chains), rel=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_the_optimum_lies_between_a_narrow_beams_bound_and_cost(seed):
    problem = random_problem(seed, products=3, periods=5)
    fast, exact = solve_fast(problem, 2), solve_mip(problem, 100_000)
    assert fast.bound * (1 - 2e-6) <= exact.cost <= fast.cost * (1 + 2e-6)
    overtime = problem.overtime(exact.lots, exact.setups).sum()
    assert least_overtime(network_of(problem)) <= overtime + 1e-6


def test_overtime_is_used_only_for_what_cannot_fit():
    rates = Rates(*np.array([[2.0], [3.0], [1.0], [50.0]]))
    problem = Problem(rates, np.zeros(1), np.array([[0.0, 10, 10]]), np.array([0.0, 20, 100]))
    solution = solve(problem, "fast", 10, 10)
    assert solution.lots.tolist() == [[0, 10, 10]]
    assert problem.overtime(solution.lots, solution.setups).tolist() == [0, 3, 0]


def packing_problem():
    """Seven setups that fit three periods in one way only: nothing can be split."""
    setup_time = np.array([2.0, 2, 3, 3, 4, 4, 9])
    rates = Rates(np.ones(7), setup_time, np.arange(7.0, 0, -1), np.ones(7))
    demand = with_past(np.tile([0.0, 0, 0, 1], (7, 1)))
    return Problem(rates, np.zeros(7), demand, np.array([0.0, 10, 12, 12, 0]), soft_capacity=False)


@pytest.mark.parametrize("soft_capacity", [False, True])
def test_the_mip_takes_over_where_the_beam_finds_no_plan(soft_capacity):
    problem = replace(packing_problem(), soft_capacity=soft_capacity)
    assert uses_overtime(problem, solve_fast(problem, 1))
    solution = solve(problem, "fast", 1, 1000)
    assert solution.solver == "mip"
    assert not uses_overtime(problem, solution)


def test_a_mip_that_stops_without_a_plan_says_so():
    with pytest.raises(InfeasibleError, match=r"stopped without a plan.*Raise node_limit"):
        solve_mip(packing_problem(), node_limit=0)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"lots": [[0, 19, 0]]}, "below its safety stock"),
        ({"lots": [[0, 10, 10]]}, "no setup"),
        ({"lots": [[0, 31, 0]]}, "exceeds capacity"),
        ({"lots": [[0, 25, -5]]}, "negative"),
        ({"lots": [[0, np.nan, 0]]}, "negative"),
        ({"lengths": [[1, 2, 1]]}, "overlap"),
        ({"lengths": [[1, 1, 0]]}, "overlap"),
        ({"cost": 59.0}, "costs 60"),
        ({"bound": 61.0}, "bound"),
    ],
)
def test_the_check_finds_each_fault(change, fault):
    rates = Rates(*np.array([[1.0], [0.0], [1.0], [50.0]]))
    demand, capacity = np.array([[0.0, 10, 10]]), np.array([0.0, 30, 30])
    problem = Problem(rates, np.zeros(1), demand, capacity, soft_capacity=False)
    solution = solve(problem, "fast", 10, 10)
    with pytest.raises(WrongSolutionError, match=fault):
        check(problem, replace(solution, **{key: np.array(it) for key, it in change.items()}))
