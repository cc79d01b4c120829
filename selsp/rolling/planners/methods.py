"""The methods that solve a model of lot sizing. Each takes a plant and returns a plan."""

from typing import Literal

import numpy as np

from selsp.core.errors import InfeasibleError
from selsp.core.timeline import Floats, Ints
from selsp.rolling.plan import (
    BeamWidth,
    Horizon,
    Margin,
    NodeLimit,
    Plan,
    Policy,
    SolverName,
    lots_of,
)
from selsp.rolling.planners.on_forecast import on_the_forecast
from selsp.rolling.plant import Plant
from selsp.rolling.simulation.fitting import in_carrying_order
from selsp.rolling.solvers.problem import Problem, Rates, with_past
from selsp.rolling.solvers.solver import solve

LARGEST_AUTO_MIP = 1_000
"""In products times periods. A larger plant gets the fast solver unless it asks for the MIP."""


def clsp(
    plant: Plant,
    *,
    solver: Literal["auto", "fast", "mip"] = "auto",
    beam_width: BeamWidth = 40,
    node_limit: NodeLimit = 200,
) -> Plan:
    """The plain CLSP: meet the forecast in full, within capacity, at the least cost.

    A plant that repeats must end with its initial stock.
    """
    rates, stock, demand = Rates.of(plant), plant.column("initial_stock"), plant.forecast
    closing_stock = stock * plant.repeats
    demand[:, -1] += closing_stock
    capacity = with_past(np.array(plant.capacity))
    problem = Problem(rates, stock, with_past(demand), capacity, soft_capacity=False)
    _require_time_by_each_period(problem)
    if solver == "auto":
        solver = "mip" if demand.size <= LARGEST_AUTO_MIP else "fast"
    solution = solve(problem, solver, beam_width, node_limit)
    closing_cost = float(rates.holding_cost @ closing_stock)
    lots = solution.lots[:, 1:]
    return Plan(
        lots=lots_of(plant, lots, _places(plant, lots) if plant.carry_over else None),
        cost=solution.cost + closing_cost,
        bound=solution.bound + closing_cost if plant.is_plain else None,
        figures={"gap": solution.gap, "optimal": float(solution.status == "optimal")},
    )


def _places(plant: Plant, lots: Floats) -> Ints:
    """The order of each period's lots in which setups carry over."""
    places, setup, costs = (
        np.zeros(lots.shape, np.int64),
        plant.first_setup,
        Rates.of(plant).setup_cost,
    )
    for period in np.flatnonzero(lots.any(axis=0)):
        made = in_carrying_order(
            np.flatnonzero(lots[:, period]), setup, lots[:, period + 1 :], costs
        )
        places[made, period], setup = np.arange(len(made)) + 1, int(made[-1])
    return places


def _require_time_by_each_period(problem: Problem) -> None:
    due: Floats = np.maximum(problem.requirement, 0)
    load = problem.rates.unit_time @ due + problem.rates.setup_time @ (due > 1e-9)
    capacity = problem.capacity.cumsum()
    for period in np.flatnonzero(load > capacity * (1 + 1e-9) + 1e-9)[:1]:
        raise InfeasibleError(
            f"The demand up to period {period} takes at least {load[period]:,.6g} units of time, "
            f"and capacity up to then is {capacity[period]:,.6g}. Raise capacity or initial_stock."
        )


def rolling(
    plant: Plant,
    *,
    strategy: Literal["static_ss", "tbo_ss", "order_based"],
    horizon: Horizon = 12,
    solver: SolverName = "fast",
    beam_width: BeamWidth = 40,
    node_limit: NodeLimit = 1_000,
) -> Plan:
    """A rolling schedule that freezes the first period, or (`order_based`) each running cycle."""
    policy = Policy(
        name=strategy, horizon=horizon, solver=solver, beam_width=beam_width, node_limit=node_limit
    )
    return on_the_forecast(plant, Plan(policy=policy, lots=()))


def stabilized(
    plant: Plant,
    *,
    control_margin: Margin = 0.005,
    lower_control: bool = True,
    upper_control: bool = True,
    horizon: Horizon = 12,
    solver: SolverName = "fast",
    beam_width: BeamWidth = 40,
    node_limit: NodeLimit = 1_000,
) -> Plan:
    """A rolling schedule that keeps each running cycle while its fill rate stays within limits."""
    policy = Policy(
        name="stabilized",
        control_margin=control_margin,
        lower_control=lower_control,
        upper_control=upper_control,
        horizon=horizon,
        solver=solver,
        beam_width=beam_width,
        node_limit=node_limit,
    )
    return on_the_forecast(plant, Plan(policy=policy, lots=()))


def static_uncertainty(
    plant: Plant,
    *,
    horizon: Horizon = 12,
    solver: SolverName = "fast",
    beam_width: BeamWidth = 40,
    node_limit: NodeLimit = 1_000,
) -> Plan:
    """Setups and lots fixed for a horizon at a time, with a fill rate for every cycle."""
    policy = Policy(
        name="static_uncertainty",
        horizon=horizon,
        solver=solver,
        beam_width=beam_width,
        node_limit=node_limit,
    )
    return on_the_forecast(plant, Plan(policy=policy, lots=()))


def hindsight(
    plant: Plant,
    *,
    solver: SolverName = "fast",
    beam_width: BeamWidth = 40,
    node_limit: NodeLimit = 1,
) -> Plan:
    """The yardstick that is told each interval's demand beforehand."""
    policy = Policy(name="hindsight", solver=solver, beam_width=beam_width, node_limit=node_limit)
    return on_the_forecast(plant, Plan(policy=policy, lots=()))
