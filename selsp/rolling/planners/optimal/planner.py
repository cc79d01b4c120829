"""`optimal`: solve the plant on a range of stocks, and widen that until the policy stays inside."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from selsp.core.errors import InfeasibleError
from selsp.core.jit import kernel
from selsp.core.timeline import Floats
from selsp.rolling.plan import Plan
from selsp.rolling.planners.economics import Economics, require_steady_plant
from selsp.rolling.planners.on_forecast import on_the_forecast
from selsp.rolling.planners.optimal.iteration import MAX_PRODUCTS, Process
from selsp.rolling.planners.trials import Trial
from selsp.rolling.plant import NO_SETUP, Plant
from selsp.rolling.rule import Rule, State
from selsp.stochastic.streams import Streams

_SHARE_OUTSIDE = 1e-4
"""Of the periods, the most in which a stock may touch an end of its range."""
_WIDER = 1.3


def optimal(
    plant: Plant, streams: Streams, *, width: Annotated[float, Field(ge=0.1, le=10)] = 1.0
) -> Plan:
    """The rule with the least cost in the long run, by value iteration. `cost` is that cost.

    `width` scales the range of stocks that is tried first. The figure `value_gap` is how far the
    least cost may lie from `cost`, as a share of it.
    """
    _require_exact_model(plant)
    lowest, highest = width * _first_range(plant)
    trial = Trial(plant, streams.child("range"), 100_000)
    while True:
        process = Process(plant, np.floor(lowest).astype(int), np.ceil(highest).astype(int))
        policy, least, most = process.solve()
        header = [len(lowest), process.base, *process.lowest, *process.sizes]
        rule = Rule(function=optimal_rule, params=header + policy.ravel().tolist())
        run = trial.run(rule)
        is_low = (run.stock < lowest[:, None]).mean(axis=1) > _SHARE_OUTSIDE
        is_high = (run.stock + run.demand >= highest[:, None]).mean(axis=1) > _SHARE_OUTSIDE
        if not (is_low | is_high).any():
            break
        lowest, highest = lowest * _WIDER**is_low, highest * _WIDER**is_high
    cost = (least + most) / 2
    figures = {"value_gap": (most - cost) / cost if cost else 0.0, "states": policy.size}
    return on_the_forecast(plant, Plan(rule=rule, cost=cost * plant.periods, figures=figures))


def _require_exact_model(plant: Plant) -> None:
    if len(plant.products) > MAX_PRODUCTS:
        raise InfeasibleError(
            f"optimal takes up to {MAX_PRODUCTS} products, not {len(plant.products):,}; use the "
            "method dispatch_periods"
        )
    for product in plant.products:
        if not product.demand_probabilities or product.service_level is not None:
            raise InfeasibleError(
                "optimal needs demand_probabilities, a backorder_cost and no service_level, and "
                f"{product.name!r} differs; use the method dispatch_periods"
            )
    if not plant.repeats:
        raise InfeasibleError("optimal plans for the long run, so the plant must have repeats=True")
    require_steady_plant(plant, "optimal")


def _first_range(plant: Plant) -> Floats:
    """A backlog of work has a tail like a queue's: exp(-2 x spare time / variance)."""
    economics, times = Economics.of(plant), plant.column("unit_time")
    spare = plant.capacity[0] - economics.mean @ times
    tail = -math.log(_SHARE_OUTSIDE) * (economics.sd**2 @ times**2) / (2 * spare)
    share = tail * economics.mean / (economics.mean @ times)
    owed = (
        economics.lot * economics.holding_cost / (economics.holding_cost + economics.backorder_cost)
    )
    margin = 2 * economics.sd + 2
    return np.array([-owed - margin - share, economics.lot + margin + share / 3])


@kernel
def optimal_rule(state: State, params: Floats) -> Floats:
    """Look the lots up. A stock outside the table counts as the nearest one inside."""
    count, place = len(state.stock), max(state.setup, 0) * state.carry_over
    if len(params) < 2 + 2 * count or params[0] != count:
        raise ValueError("the parameters are not those of optimal for this plant")
    for product in range(count):
        above = state.stock[product] - state.base_stock[product] - params[2 + product]
        size = int(params[2 + count + product])
        place = place * size + round(min(max(above, 0), size - 1))
    if not 0 <= place < len(params) - 2 - 2 * count:
        raise ValueError("the parameters are not those of optimal for this plant")
    code, base = params[2 + 2 * count + place], params[1]
    last, carried = code // base**count, state.setup if state.carry_over else NO_SETUP
    products = np.arange(count)
    order = np.argsort(2 * (products == last) - (products == carried))
    lots, free = np.zeros((count, 2)), state.capacity
    for row, product in enumerate(order):
        # A machine with no setup yet takes the first product's table, and has less time than that.
        left = free - state.setup_time[product] * (product != carried)
        quantity = min(
            code // base**product % base, np.floor(left / state.unit_time[product] + 1e-9)
        )
        lots[row, 0], lots[row, 1] = product, max(quantity, 0.0)
        if quantity > 0:
            free, carried = left - quantity * state.unit_time[product], product
    return lots
