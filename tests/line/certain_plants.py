"""Small plants with certain demand, and a check of their plans that shares no code with selsp's."""

import numpy as np
import pytest

from selsp.line import Plan, Plant, Product, Run
from selsp.line.cycles.exact import score_exactly, trace_exactly


def random_plant(seed, size=4, load=0.7, matrix=False, availability="as_made", **fields):
    """`fields` overrides a column. A matrix breaks the triangle inequality freely."""
    draws = np.random.default_rng(seed)
    shares = draws.uniform(1, 5, size)
    columns = {
        "demand_rate": 100 * load * shares / shares.sum(),
        "holding_cost": 10 ** draws.uniform(-2, 0, size),
        "setup_time": draws.uniform(0.05, 0.5, size),
        "setup_cost": draws.uniform(5, 100, size),
    } | {name: np.broadcast_to(values, size) for name, values in fields.items()}
    products = [
        Product(name=f"P{i}", production_rate=100, **{k: float(v[i]) for k, v in columns.items()})
        for i in range(size)
    ]
    plant = Plant(products=products, availability=availability)
    if not matrix:
        return plant
    times, costs = 10 ** draws.uniform(-1, 1, (2, size, size)) * (1 - np.eye(size))
    return plant.replace(
        changeover_times=(times * columns["setup_time"]).tolist(),
        changeover_costs=(costs * columns["setup_cost"]).tolist(),
    )


def typed_plan(names, idle=0.0, quantities=0.0):
    rows = zip(names, *np.broadcast_arrays(idle, quantities, np.zeros(len(names)))[:2], strict=True)
    return Plan(runs=[Run(product=name, idle=rest, quantity=lot) for name, rest, lot in rows])


def walk(plant, plan):
    """Follow one cycle event by event from the evaluator's opening stock; returns its cost."""
    opening = np.array([stock.values[0] for stock in trace_exactly(plant, plan).stock.values()])
    demand, holding = plant.column("mean_demand"), plant.column("holding_cost")
    times, costs = plant.setup_times(), plant.setup_costs()
    stock, clock, cost, before = opening, 0.0, 0.0, plant.names.index(plan.runs[-1].product)
    dust = 1e-7 * (1 + max(run.quantity for run in plan.runs))
    for run in plan.runs:
        product = plant.names.index(run.product)
        lot = run.quantity * (np.arange(len(stock)) == product)
        making = run.quantity / plant.products[product].production_rate
        gradual, sudden = (lot, 0) if plant.availability == "as_made" else (0, lot)
        stages = (times[before, product], 0, 0), (making, gradual, sudden), (run.idle, 0, 0)
        for duration, during, after in stages:
            reached = stock + during - demand * duration
            assert reached.min() > -dust
            cost += holding @ (stock + reached) / 2 * duration
            stock, clock = reached + after, clock + duration
        cost, before = cost + costs[before, product], product
    assert stock == pytest.approx(opening, abs=dust)
    return cost / clock


def checked_cost(plant, plan):
    """The exact cost, once the walk has confirmed it and the bound is seen to lie below."""
    score = score_exactly(plant, plan)
    assert score.cost == pytest.approx(walk(plant, plan), rel=1e-7)
    assert score.figures["independent_bound"] <= score.bound * (1 + 1e-9)
    assert score.bound <= score.cost * (1 + 1e-7)
    return score.cost
