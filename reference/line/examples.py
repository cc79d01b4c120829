"""Small plants and plans that several test modules share."""

import numba
import numpy as np

from selsp.line import WAIT, Control, Plan, Plant, Product, Rule, Run
from selsp.line.control import BOUNDED_CONTROLS
from selsp.line.simulation.line import line_of
from selsp.line.simulation.programme import Programme

WHEEL_CONTROLS = [*BOUNDED_CONTROLS, "cycle_clock", "run_clock", "no_idle"]
ORDERS = [(1.0, 12), (0.5, 14), (0.8, 5)]


def three_products(flows=False, measure="cycle", **plant):
    """Utilisation 0.72, with setups that depend on the sequence."""
    demands = [
        {"demand_rate": rate * size, "demand_sd": size * rate**0.5}
        if flows
        else {"order_rate": rate, "order_size": size}
        for rate, size in ORDERS
    ]
    products = [
        Product(name=name, production_rate=32, holding_cost=cost, service_measure=measure, **demand)
        for name, cost, demand in zip("ABC", (3, 1, 2), demands, strict=True)
    ]
    times = [[0, 1.0, 0.5], [0.7, 0, 1.5], [1.2, 0.9, 0]]
    return Plant(**{"products": products, "changeover_times": times} | plant)


def priced(plant, shortage, cost=None):
    """The plant with a shortage cost in place of its targets, in proportion to holding costs."""
    field, usual = ("lost_sale_cost", 100) if shortage == "lost" else ("backorder_cost", 9)
    products = [
        item.replace(**{field: (cost or usual) * item.holding_cost}, service_level=None)
        for item in plant.products
    ]
    return plant.replace(products=products, shortage=shortage)


def largest_gap(state, params):
    """Refill the product that has used the most time's demand, once that is `params[0]`."""
    gap = (state.base_stock - state.stock) / state.mean_demand
    product = np.argmax(gap)
    if gap[product] < params[0]:
        return WAIT, params[1]
    return product, state.base_stock[product] - state.stock[product]


compiled_largest_gap = numba.njit(largest_gap)


def plan_with(plant, function, params=(8.0, 0.37), cover=20):
    """A plan under a rule, with base stocks for so much time's demand."""
    runs = [Run(product=p.name, base_stock=round(cover * p.mean_demand)) for p in plant.products]
    return Plan(runs=runs, rule=Rule(function=function, params=params))


def programme_for(plant, name="no_idle", sequence=(0, 1, 0, 2), epsilon=0.25, **control):
    """A wheel with the base stocks of the normal approximation."""
    control = Control(name=name, epsilon=epsilon if name in BOUNDED_CONTROLS else None, **control)
    return Programme.for_sequence(line_of(plant), np.array(sequence), control).with_normal_levels()
