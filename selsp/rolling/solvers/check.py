"""The check that every solution passes, from the problem's data alone."""

import math

import numpy as np

from selsp.core.timeline import Floats
from selsp.rolling.solvers.problem import Problem, Solution


class WrongSolutionError(RuntimeError):
    """A solver returned a plan that breaks the model, or misstated its cost. That is a bug."""


def check(problem: Problem, solution: Solution) -> None:
    """Raise unless the plan is feasible and costs what its solver says."""
    cost = checked_cost(problem, solution)
    slack = 1e-6 * (1 + abs(cost))
    _require(abs(cost - solution.cost) <= slack, f"it costs {cost}, not {solution.cost}")
    _require(solution.bound <= cost + slack, f"its bound {solution.bound} exceeds its cost {cost}")


def checked_cost(problem: Problem, solution: Solution) -> float:
    """The objective of a plan, which must be feasible."""
    rates, lots, setups = problem.rates, solution.lots, solution.setups
    _require((lots >= 0).all(), "a lot is negative")
    _require(not lots[setups == 0].any(), "a lot has no setup")
    overtime = problem.overtime(lots, setups).sum()
    _require(problem.soft_capacity or not overtime, "it exceeds capacity")
    flow = -problem.demand
    flow[:, : problem.horizon + 1] += lots
    stock = problem.stock[:, None] + flow.cumsum(axis=1)
    holding = rates.holding_cost @ np.maximum(stock[:, 1 : problem.horizon + 1], 0).sum(axis=1)
    setup = rates.setup_cost @ setups.sum(axis=1)
    extra = _checked_cycles(problem, solution, stock)
    return float(holding + setup + extra + problem.overtime_cost * overtime)


def _checked_cycles(problem: Problem, solution: Solution, stock: Floats) -> float:
    """The extra cost of cycles that must follow each other and end with their safety stock."""
    rounding = 1e-6 + 1e-8 * (problem.demand.sum(axis=1) + np.abs(problem.stock))
    extra = []
    for product, lengths in enumerate(solution.lengths.tolist()):
        start = 0
        while start <= problem.horizon:
            length, safety_stock = lengths[start], 0.0
            _require(length > 0 and not any(lengths[start + 1 : start + length]), "cycles overlap")
            if problem.cycles is not None:
                safety_stock = problem.cycles.safety_stock[product, start, length]
                extra.append(problem.cycles.extra_cost[product, start, length])
            start += length
            enough = stock[product, start - 1] >= safety_stock - rounding[product]
            _require(enough, "a cycle ends below its safety stock")
    return math.fsum(extra)


def check_backorders(problem: Problem, lots: Floats, allowed: Floats) -> None:
    """Raise if a product backorders more units than it may, or ends with a backlog."""
    demand = problem.demand[:, : problem.horizon + 1]
    backlog = np.maximum((demand - lots).cumsum(axis=1) - problem.stock[:, None], 0)
    rounding = 1e-6 * (1 + demand.sum(axis=1))
    backorders = np.minimum(backlog, demand).sum(axis=1)
    _require((backorders <= allowed + rounding).all(), "it misses a fill rate")
    _require((backlog[:, -1] <= rounding).all(), "it ends with a backlog")


def _require(holds: bool | np.bool_, fault: str) -> None:
    if not holds:
        raise WrongSolutionError(f"The solver's plan fails its check: {fault}.")
